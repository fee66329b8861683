#include "core/speleothems/cave_colors.h"

#include "core/base/color.h"
#include "core/base/noise.h"
#include "core/geometry/exposure.h"
#include "core/speleothems/fusion.h"

namespace lithogen::speleothems {
namespace {

constexpr float kCrustDepth = 0.22F;  // In voxels.
constexpr Vec3 kPoolColor = {0.03F, 0.045F, 0.032F};
constexpr Vec3 kCreviceTint = {0.42F, 0.3F, 0.2F};

}  // namespace

void PaintCave(FieldSurface& surface, const Karst& karst, const std::vector<Formation>& formations,
               const Calcite& calcite, uint32_t seed, const Context& context) {
  const SparseField& field = karst.host.field;
  const Vec3 limestone = LinearColor(karst.parameters.rock_color());
  Heightfield wetness(field.bounds(), 2 * field.voxel_size()), stain = wetness;
  wetness.Fill(context, [&](Vec3 p) { return karst.fractures.Wetness(p); });
  stain.Fill(context, [&](Vec3 p) { return karst.fractures.Stain(p); });
  const Box within = field.bounds().Grown(-0.01F * field.voxel_size());

  const auto rock = [&](Vec3 p, Vec3 normal, uint32_t owner) {
    const Vec3 bed = limestone * (1 + 0.3F * Noise(p.y / 0.17F, seed));
    if (owner == kBackOfRock || !within.Contains(p)) return bed;
    const float mottle = FractalNoise(p / 0.3F, 2, seed + 1);
    const float streaks = Noise(p * Vec3{1, 0.1F, 1} / 0.16F, seed + 3);
    float coat = SmoothStep(
        -0.05F, 0.65F,
        wetness.Sample(p) + 0.3F * streaks + 0.12F * mottle - (owner == kFallenBlock ? 0.3F : 0));
    float water = 0;
    for (const Vec3 pool : karst.host.pools) {
      const float near =
          normal.y > 0 ? SmoothStep(1.3F, 1.1F, Length((p - pool) * Vec3{1, 0, 1}) / pool.y) : 0;
      coat = std::max(coat, near);
      water = std::max(water, near * SmoothStep(0.93F, 0.998F, normal.y));
    }
    const Vec3 bare = bed * (1 + 0.35F * mottle);
    return Lerp(coat > 0 ? Lerp(bare, calcite.At(p, stain.Sample(p) + 0.15F), coat) : bare,
                kPoolColor, 0.85F * water);
  };

  Mesh& mesh = surface.mesh;
  mesh.colors = VertexNormals(mesh, context);
  context.ParallelFor(mesh.positions.size(), 4096, [&](size_t v) {
    const Vec3 p = mesh.positions[v], normal = mesh.colors[v];
    const uint32_t owner = surface.owners[v];
    const Vec3 color = owner >= kFirstFormation && within.Contains(p)
                           ? calcite.On(formations[owner - kFirstFormation], p)
                           : rock(p, normal, owner);
    // Calcite grows as a crust of small crystals, which only a pool hides.
    const bool crusted = normal.y < 0.95F && within.Grown(-field.voxel_size()).Contains(p);
    const float crust =
        crusted ? Noise(p * Vec3{1, 1.6F, 1} / (1.7F * field.voxel_size()), seed + 4) : 0;
    mesh.positions[v] += normal * (kCrustDepth * field.voxel_size() * crust);
    mesh.colors[v] = Min(color * (1 + 0.2F * crust), Splat(1)) *
                     Lerp(kCreviceTint, Splat(1),
                          SmoothStep(0.45F, 1, Exposure(field, p, normal, 5 * field.voxel_size())));
  });
}

}  // namespace lithogen::speleothems
