#include "core/world/cracked_mud.h"

#include "core/cracks/cracks.h"
#include "core/geometry/ray_caster.h"
#include "core/scene/presets.h"
#include "lithogen/v1/cracks.pb.h"

namespace lithogen::world {

CrackedMud::CrackedMud(uint32_t seed, Context& context) {
  constexpr int kSide = 512, kCells = 190, kVoxels = 320;
  constexpr double kCurl = 0.08;
  constexpr float kHeadroom = 1.6F, kCrackShade = 0.35F;
  constexpr float kCrackShare = 0.04F;  // Of the area: the floor is so much of it.
  const Phenomenon cracks = cracks::Describe();
  auto p = PresetParameters<v1::CracksParameters>(cracks, "clay");
  p.set_size(kPeriod);
  p.set_cells(kCells);
  p.set_voxels(kVoxels);
  p.set_curl(kCurl);
  p.set_tileable(true);
  const Inputs none;
  const Scene scene = cracks.Generate(p, none, seed, context).value();
  model = scene.model;
  range = scene.sampler->sampling().range;
  const Surface& surface = scene.sampler->base().Get(context);
  const RayCaster caster(surface.mesh, context);
  const float texel = kPeriod / kSide, top = surface.box.high.y + texel;
  std::vector<Texel> texels(size_t{kSide} * kSide);
  context.ParallelFor(texels.size(), 4096, [&](size_t i) {
    const Vec3 from =
        (ToVec3({static_cast<int>(i % kSide), 0, static_cast<int>(i / kSide)}) + Splat(0.5F)) *
            texel -
        Splat(kPeriod / 2);
    const auto hit = caster.Cast({from.x, top, from.z}, -kUp);
    texels[i] = {{}, hit ? top - hit->distance : 0, 1};
    for (int c = 0; c < 3 && hit; ++c)
      texels[i].color +=
          surface.states[surface.mesh.triangles[hit->triangle][c]].blend.MeanColor() *
          hit->weights[c];
  });
  std::vector<Texel> sorted = texels;
  std::ranges::sort(sorted, {}, &Texel::height);
  bed = sorted[static_cast<size_t>(kCrackShare * kSide * kSide)].height;
  const float plates = sorted[sorted.size() / 4].height;
  // The ground under the texture is flat, so the shade of the cracks is in its colours.
  for (Texel& own : texels) {
    const float shade = Lerp(kCrackShade, 1.0F, SmoothStep(bed, plates, own.height));
    mean_color += own.color * shade / (kSide * kSide);
    // The plates' own colours would show the repeats from afar.
    own.color = Splat(shade);
  }
  texture = MipTexture(texels, texel, kHeadroom, /*wraps=*/true, context);
}

}  // namespace lithogen::world
