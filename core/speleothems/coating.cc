#include "core/speleothems/coating.h"

#include "core/base/color.h"
#include "core/base/noise.h"
#include "core/geometry/exposure.h"
#include "core/ground/drainage.h"
#include "core/speleothems/fusion.h"

namespace lithogen::speleothems {
namespace {

constexpr float kCrustDepth = 0.22F;  // In voxels.
constexpr float kPoolReach = 1.25F;   // In radii of its rimstone.
constexpr float kFreeboard =
    0.006F;  // In metres. The mesh's dams are a little lower than the floor's.

// From 0 to 1: whether rimstone has grown at `p`.
float Rimmed(const Host& host, Vec3 p) {
  float near = 0;
  for (const Vec3 pool : host.pools)
    near = std::max(near, SmoothStep(kPoolReach + 0.1F, kPoolReach - 0.1F,
                                     Length((p - pool) * Vec3{1, 0, 1}) / pool.y));
  return near;
}

// Water fills each hollow in the rimstone until it spills.
class Pools {
 public:
  Pools(const Host& host, Surface& surface, const Context& context)
      : floor_(host.floor), first_coat_(surface.coats.size()) {
    if (host.pools.empty()) return;
    Heightfield dams = floor_;
    dams.Fill(context, [&](Vec3 p) { return Rimmed(host, p) > 0 ? floor_.Sample(p) : 0; });
    Drainage drainage(dams);
    drainage.Flood(dams.values, context);
    lakes_ = std::move(drainage.lake);
    std::ranges::copy_if(lakes_, std::back_inserter(levels_),
                         [](float level) { return level > 0; });
    std::ranges::sort(levels_);
    levels_.erase(std::unique(levels_.begin(), levels_.end()), levels_.end());
    for (const float level : levels_) {
      Coat coat = surface.coats[Calcite::kWet];
      coat.water_level = level - kFreeboard;
      surface.Add(coat);
    }
  }

  // The coat of the pool that `p` lies in, if any.
  std::optional<uint32_t> CoatAt(Vec3 p) const {
    if (levels_.empty()) return std::nullopt;
    const Int3 node = floor_.Node(p + Splat(floor_.spacing / 2));
    const float level = lakes_[static_cast<size_t>(node.z) * floor_.columns + node.x];
    if (level <= 0 || p.y > level || p.y < floor_.Sample(p) - 2 * floor_.spacing)
      return std::nullopt;
    return first_coat_ + (std::ranges::lower_bound(levels_, level) - levels_.begin());
  }

 private:
  const Heightfield& floor_;
  const uint32_t first_coat_;
  std::vector<float> lakes_, levels_;
};

}  // namespace

Calcite CalciteOf(const Parameters& parameters, float streak_width, uint32_t seed) {
  return Calcite({LinearColor(parameters.calcite_color()), LinearColor(parameters.stained_color()),
                  LinearColor(parameters.rock_color()), streak_width, seed});
}

Calcite::Spot On(const Formation& formation, const Calcite& calcite, Vec3 p) {
  const float youth =
      Square(Saturate(formation.sense * (p.y - formation.root.y) / formation.length));
  return calcite.Deposit(p, formation.stain + 0.08F - 0.25F * youth, 0.45F + 0.55F * youth);
}

void Paint(const Formation& formation, const Calcite& calcite, Mesh& mesh) {
  for (const Vec3 p : mesh.positions) {
    const Calcite::Spot spot = On(formation, calcite, p);
    mesh.colors.push_back(spot.color);
    mesh.coats.push_back(spot.coat);
  }
}

Surface PaintCave(FieldSurface& cave, const Karst& karst, const std::vector<Formation>& formations,
                  const Calcite& calcite, uint32_t seed, const Context& context) {
  const SparseField& field = karst.host.field;
  const float voxel = field.voxel_size();
  Heightfield wetness(field.bounds(), 2 * voxel), stain = wetness;
  wetness.Fill(context, [&](Vec3 p) { return karst.fractures.Wetness(p); });
  stain.Fill(context, [&](Vec3 p) { return karst.fractures.Stain(p); });
  const Box within = field.bounds().Grown(-0.01F * voxel);
  Surface surface = calcite.MakeSurface();
  const Pools pools(karst.host, surface, context);

  const auto spot_at = [&](Vec3 p, Vec3 normal, uint32_t owner) -> Calcite::Spot {
    if (owner == kBackOfRock || !within.Contains(p))
      return {calcite.Bed(p), karst.parameters.cutaway() ? Calcite::kRock : Calcite::kBuried};
    if (owner >= kFirstFormation) return On(formations[owner - kFirstFormation], calcite, p);
    const float seepage =
        owner == kFallenBlock
            ? wetness.Sample(p) - 0.3F
            : std::max(wetness.Sample(p), normal.y > 0 ? Rimmed(karst.host, p) : 0);
    return calcite.On({p, normal, seepage, stain.Sample(p)});
  };
  Mesh& mesh = cave.mesh;
  mesh.colors = VertexNormals(mesh, context);
  mesh.coats = std::move(cave.owners);
  context.ParallelFor(mesh.positions.size(), 4096, [&](size_t v) {
    const Vec3 p = mesh.positions[v], normal = mesh.colors[v];
    const Calcite::Spot spot = spot_at(p, normal, mesh.coats[v]);
    mesh.coats[v] = normal.y > 0 && spot.coat != Calcite::kBuried
                        ? pools.CoatAt(p).value_or(spot.coat)
                        : spot.coat;
    // Calcite grows as a crust of small crystals.
    const bool crusted = normal.y < 0.95F && within.Grown(-voxel).Contains(p);
    const float crust = crusted ? Noise(p * Vec3{1, 1.6F, 1} / (1.7F * voxel), seed) : 0;
    mesh.positions[v] += normal * (kCrustDepth * voxel * crust);
    mesh.colors[v] =
        Calcite::Sheltered(spot.color * (1 + 0.12F * crust), Exposure(field, p, normal, 5 * voxel));
  });
  return surface;
}

}  // namespace lithogen::speleothems
