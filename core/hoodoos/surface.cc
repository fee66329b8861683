#include "core/hoodoos/surface.h"

#include "core/base/color.h"
#include "core/base/noise.h"
#include "core/geometry/exposure.h"
#include "core/geometry/mesher.h"
#include "core/geometry/untangle.h"
#include "core/material/limestone.h"

namespace lithogen::hoodoos {
namespace {

constexpr float kPitDepth = 0.22F;  // In voxels.
constexpr float kCreaseDegrees = 50;

}  // namespace

Mesh MakeSurface(const SparseField& field, const Badland& land, const Setting& setting,
                 Surface& surface, Context& context) {
  const uint32_t seed = setting.Stream(Setting::kColors).Seed();
  const float s = setting.spacing, voxel = setting.voxel;
  const float pit_depth =
      kPitDepth * voxel * Saturate(static_cast<float>(setting.parameters.ruggedness()));
  surface.roughness = 1;
  const Vec3 soil = LinearColor(setting.parameters.talus_color());
  const Strata strata(setting);
  // The beds do not go on into the user's own ground.
  const auto bed_color = [&](Vec3 p) {
    return setting.plot.is_on_site() ? Lerp(soil, land.BedColor(strata, p),
                                            SmoothStep(-s / 2, s / 2, land.terrain.room.Sample(p)))
                                     : land.BedColor(strata, p);
  };
  const Limestone limestone({soil, s, land.strata.dip(), seed}, bed_color, surface);
  Heightfield hollows = land.talus.ground;
  hollows.Blur(4);

  FieldSurface meshed = MeshField(field, context, {}, Walls::kBedded);
  Mesh mesh = std::move(meshed.mesh);
  mesh.crease_degrees = kCreaseDegrees;
  mesh.colors = VertexNormals(mesh, context);
  mesh.coats.resize(mesh.positions.size());
  context.ParallelFor(mesh.positions.size(), 4096, [&](size_t v) {
    const Vec3 p = mesh.positions[v];
    Limestone::Site site = {p, mesh.colors[v], land.BedHardness(p), 1, 1, 0, 0};
    if (field.bounds().Grown(-0.01F * voxel).Contains(p)) {
      const float ground = land.talus.ground.Sample(p);
      site.outcrop = SmoothStep(0.01F * s, 0.06F * s, p.y - ground);
      if (meshed.owners[v] != 0) {
        site.source = land.talus.boulders[meshed.owners[v] - 1].source;
        site.hardness = land.BedHardness(*site.source);
        site.outcrop = SmoothStep(0, 0.02F * s, p.y - ground);
      }
      site.grain = Noise(p * Vec3{1, 2, 1} / (1.9F * voxel), seed);
      if (site.outcrop < 1) site.rib = Saturate(0.5F + (ground - hollows.Sample(p)) / (0.06F * s));
      if (site.outcrop > 0) site.exposure = Exposure(field, p, site.normal, 0.3F * s);
      if (field.bounds().Grown(-voxel).Contains(p))
        mesh.positions[v] += site.normal * (site.grain * pit_depth * (0.3F + 0.7F * site.outcrop));
      mesh.colors[v] = limestone.Color(site);
    } else {
      mesh.colors[v] = land.BedColor(strata, Max(p, kUp * voxel));
    }
    mesh.coats[v] = limestone.CoatAt(site);
  });
  Untangle(mesh, meshed.anchors, context);
  return mesh;
}

}  // namespace lithogen::hoodoos
