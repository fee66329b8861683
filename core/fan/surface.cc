#include "core/fan/surface.h"

#include "core/base/noise.h"
#include "core/geometry/soundness.h"
#include "core/geometry/terrain_block.h"

namespace lithogen::fan {

Mesh MakeSurface(const Outcome& outcome, const Geology& geology, const Alluvium& alluvium,
                 const Setting& setting, const Context& context) {
  const Land& land = outcome.land;
  const Heightfield heights = land.Heights();
  Heightfield smooth = heights;
  smooth.Blur(3);
  const uint32_t seed = setting.Stream(Setting::kColors).Seed();
  const float cell = heights.spacing,
              extent = static_cast<float>(std::max(setting.width, setting.depth));
  const float stream = 0.008F * std::ranges::max(land.flow.values) + 1e-20F;
  const float deepest_mud = std::max(std::ranges::max(land.mud.values), 10 * setting.least_cover);
  const auto rainfall = static_cast<float>(setting.parameters.rainfall());

  Mesh mesh = TerrainBlock(heights, setting.lowest);
  mesh.colors.resize(mesh.positions.size());
  mesh.coats.resize(mesh.positions.size(), Alluvium::kRock);
  context.ParallelFor(mesh.positions.size(), 4096, [&](size_t v) {
    const Vec3 p = mesh.positions[v] * Vec3{1, 0, 1};
    const Geology::Site site = geology.SiteAt(p);
    if (v >= heights.values.size()) {
      mesh.colors[v] = geology.Rock(site, 1e6F).color * 0.6F;
      return;
    }
    const float cover = SmoothStep(0.0002F, 0.004F, land.sediment.values[v] / setting.relief);
    // The layers' borders waver.
    const float depth =
        land.worn.values[v] * (1 + 0.3F * FractalNoise(p / (0.02F * extent), 3, seed));
    const float flow = land.flow.values[v], mud = land.mud.values[v];
    // Between floods, water runs only below the springs, where the table is at the surface.
    const float wet = flow / (flow + stream) * (1 - setting.Gravel(land.grain.values[v]));
    const Alluvium::Site here = {
        .position = mesh.positions[v],
        .rock = geology.Rock(site, depth).color,
        .sediment = geology.Alluvium(site).color,
        .slope = Length(heights.Slope(p, cell)),
        .hollow = Saturate(0.5F + (smooth.values[v] - heights.values[v]) /
                                      (cell * Lerp(0.5F, 0.06F, cover))),
        .cover = cover,
        .grain_size = Saturate(land.grain.values[v]) *
                      static_cast<float>(setting.parameters.grain_size() / 1000),
        .age = land.age.values[v],
        .playa = Saturate(mud / deepest_mud),
        .stream = wet,
        .damp = std::max(0.7F * SmoothStep(0, 3, outcome.springs.values[v] / rainfall), 0.8F * wet),
        .downhill = -smooth.Slope(p, 3 * cell)};
    mesh.colors[v] = alluvium.Color(here);
    mesh.coats[v] = alluvium.CoatAt(here);
  });
  MendMesh(mesh, context);
  return mesh;
}

}  // namespace lithogen::fan
