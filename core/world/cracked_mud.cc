#include "core/world/cracked_mud.h"

#include "core/cracks/cracks.h"
#include "core/geometry/ray_caster.h"
#include "core/sample/widened.h"
#include "core/scene/presets.h"
#include "lithogen/v1/cracks.pb.h"

namespace lithogen::world {

CrackedMud::CrackedMud(uint32_t seed, int side, Context& context) {
  constexpr int kCells = 190, kVoxels = 320;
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
  model = Widened(scene.model, kPeriod);
  range = scene.sampler->sampling().range;
  const Surface& surface = scene.sampler->base().Get(context);
  const RayCaster caster(surface.mesh, context);
  const float texel = kPeriod / static_cast<float>(side), top = surface.box.high.y + texel;
  std::vector<Texel> texels(static_cast<size_t>(side) * side);
  context.ParallelFor(texels.size(), 4096, [&](size_t i) {
    const Vec3 from =
        (ToVec3({static_cast<int>(i % side), 0, static_cast<int>(i / side)}) + Splat(0.5F)) *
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
  bed = sorted[static_cast<size_t>(kCrackShare * static_cast<float>(sorted.size()))].height;
  const float plates = sorted[sorted.size() / 4].height;
  // The ground under the texture is flat, so the shade of the cracks is in its colours.
  for (Texel& own : texels) {
    const float shade = Lerp(kCrackShade, 1.0F, SmoothStep(bed, plates, own.height));
    mean_color += own.color * shade / static_cast<float>(texels.size());
    // The plates' own colours would show the repeats from afar.
    own.color = Splat(shade);
  }
  texture = MipTexture(texels, texel, kHeadroom, /*wraps=*/true, context);
}

Material CrackedMud::AsMaterial(uint32_t seed) {
  return {"cracked_mud", kPeriod, 2 * kTileSide, [seed](int side, const Context& job) {
            Context context = Context::Within(job);
            return CrackedMud(seed, side, context).texture;
          }};
}

}  // namespace lithogen::world
