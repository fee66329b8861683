#include "core/fan/surface.h"

#include "core/base/color.h"
#include "core/base/noise.h"
#include "core/geometry/soundness.h"
#include "core/geometry/terrain_block.h"

namespace lithogen::fan {

Mesh MakeSurface(const Outcome& outcome, const Geology& geology, const Setting& setting,
                 const Context& context) {
  constexpr float kFaintTrace = 1.5e-4F;
  const Land& land = outcome.land;
  const Heightfield heights = land.Heights();
  Heightfield smooth = heights;
  smooth.Blur(3);
  const Vec3 plants = LinearColor(setting.parameters.plant_color());
  const uint32_t seed = setting.Stream(Setting::kColors).Seed();
  const float cell = heights.spacing,
              extent = static_cast<float>(std::max(setting.width, setting.depth));
  const float stream = 0.008F * std::ranges::max(land.flow.values) + 1e-20F;
  const auto rainfall = static_cast<float>(setting.parameters.rainfall());

  Mesh mesh = TerrainBlock(heights, setting.lowest);
  mesh.colors.resize(mesh.positions.size());
  context.ParallelFor(mesh.positions.size(), 4096, [&](size_t v) {
    const Vec3 p = mesh.positions[v] * Vec3{1, 0, 1};
    const Geology::Site site = geology.SiteAt(p);
    if (v >= heights.values.size()) {
      mesh.colors[v] = geology.Rock(site, 1e6F).color * 0.6F;
      return;
    }
    const float slope = Length(heights.Slope(p, cell));
    const float mottle = FractalNoise(p / (0.02F * extent), 4, seed),
                speckle = Noise(p / (1.3F * cell), seed + 5);
    const float hollow = Saturate(0.5F + (smooth.values[v] - heights.values[v]) / (0.5F * cell));
    const float cover = SmoothStep(0.0002F, 0.004F, land.sediment.values[v] / setting.relief);
    // Gravel darkens with varnish; sand and silt stay pale.
    const Vec3 alluvium =
        geology.Alluvium(site).color * Lerp(0.85F, 0.2F, std::sqrt(Saturate(land.grain.values[v])));
    const Vec3 rock = geology.Rock(site, land.worn.values[v] * (1 + 0.3F * mottle)).color *
                      Lerp(1.25F, 0.75F, hollow);
    // An abandoned channel stays a little paler than the varnished gravel beside it.
    const float trace = land.traces.values[v], flow = land.flow.values[v];
    const float washed =
        std::max(flow / (flow + stream), 0.4F * cover * trace / (trace + kFaintTrace));
    const float damp = SmoothStep(0, 0.4F, outcome.springs.values[v] / rainfall);
    const float scrub =
        SmoothStep(1.1F, 0.35F, slope) *
        Saturate(Lerp(0.55F, 0.35F, cover) + 0.1F * mottle + 0.3F * speckle + 0.3F * damp);
    const Vec3 ground = Lerp(Lerp(rock, alluvium, cover),
                             plants * Lerp(Splat(1), {0.7F, 1.05F, 0.6F}, damp), scrub);
    mesh.colors[v] =
        Min(Lerp(ground, geology.Alluvium(site).color * 1.3F, 0.9F * washed), Splat(1)) *
        (0.94F + 0.1F * speckle);
  });
  MendMesh(mesh, context);
  return mesh;
}

}  // namespace lithogen::fan
