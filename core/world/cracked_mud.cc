#include "core/world/cracked_mud.h"

#include <absl/strings/str_format.h>

#include "core/cracks/cracks.h"
#include "core/geometry/ray_caster.h"
#include "core/world/land.h"
#include "core/world/phenomena.h"

namespace lithogen::world {
namespace {

constexpr int kMaxSide = 1024;

// The ground under the texture is flat, so this bakes the shade of the cracks, and grit, into the
// texels.
void BakeShadeAndGrit(int side, uint32_t seed, std::vector<Texel>& texels) {
  constexpr float kDarkBelow = 0.02F;  // In metres below the median height.
  std::vector<Texel> sorted = texels;
  const auto middle = sorted.begin() + std::ssize(sorted) / 2;
  std::ranges::nth_element(sorted, middle, {}, &Texel::height);
  const float fineness = static_cast<float>(side) / kMaxSide;
  Random random(seed);
  for (Texel& texel : texels) {
    const float grit = fineness * random.Signed() * random.Uniform();
    const float depth = SmoothStep(0.1F, 1, (middle->height - texel.height) / kDarkBelow);
    texel.color = texel.color * (Lerp(1.0F, 0.2F, depth) * (1 + 0.3F * grit));
    texel.height += 0.0016F * grit;
  }
}

}  // namespace

Material CrackedMud(uint64_t seed) {
  constexpr float kSize = 4.7F;
  const auto make = [=](int side, const Context& context) {
    const Scene scene =
        Grow(
            cracks::Describe(), "clay",
            absl::StrFormat(R"({"size": %f, "cells": 260, "tileable": true, "curl": 0.06})", kSize),
            {}, Random(seed).Fork(kRock).Seed(), context)
            .value();
    const Mesh& mesh = scene.mesh.Get(context);
    const RayCaster caster(mesh, context);
    const float texel = kSize / static_cast<float>(side);
    std::vector<Texel> texels(static_cast<size_t>(side) * side);
    context.ParallelFor(texels.size(), 4096, [&](size_t i) {
      const Vec3 place = ToVec3({static_cast<int>(i % side), 0, static_cast<int>(i / side)});
      const Vec3 from = (place + Splat(0.5F)) * texel + Vec3{-kSize / 2, 1, -kSize / 2};
      // A plate that straddles the edge is meshed on only one side of the square, so shifted rays
      // are cast too.
      std::optional<RayCaster::Hit> top;
      for (int copy = 0; copy < 4; ++copy) {
        const Vec3 shift = {copy % 2 == 0 ? 0 : std::copysign(kSize, from.x), 0,
                            copy / 2 == 0 ? 0 : std::copysign(kSize, from.z)};
        const auto hit = caster.Cast(from - shift, -kUp);
        if (hit && (!top || hit->distance < top->distance)) top = hit;
      }
      texels[i] = {Splat(0.02F), -1, 1};
      if (!top) return;
      texels[i].height = -top->distance;
      for (int c = 0; c < 3; ++c)
        texels[i].color += mesh.colors[mesh.triangles[top->triangle][c]] * top->weights[c];
    });
    BakeShadeAndGrit(side, static_cast<uint32_t>(seed), texels);
    return MipTexture(texels, texel, 1.6F, /*wraps=*/true, context);
  };
  return {"cracked_mud", kSize, kMaxSide, make};
}

}  // namespace lithogen::world
