#include "core/speleothems/coating.h"

#include "core/base/color.h"
#include "core/base/noise.h"
#include "core/geometry/exposure.h"
#include "core/speleothems/film.h"
#include "core/speleothems/fusion.h"

namespace lithogen::speleothems {
namespace {

constexpr float kCrustDepth = 0.22F;  // In voxels.
constexpr float kFreeboard =
    0.008F;  // In metres. The mesh's dams are a little lower than their level.

// A coat for the water of each pool.
class Pools {
 public:
  Pools(const std::vector<Flight>& flights, Surface& surface) : flights_(flights) {
    for (const Flight& flight : flights) {
      for (const float level : flight.water.values) {
        if (std::isinf(level) || coats_.contains(level)) continue;
        Coat coat = surface.coats[Calcite::kWet];
        coat.water_level = level - kFreeboard;
        coats_[level] = surface.Add(coat);
      }
    }
  }

  std::optional<uint32_t> CoatAt(Vec3 p) const {
    float level = -kInfinity;
    for (const Flight& flight : flights_)
      level = std::max(level, flight.WaterAt(p).value_or(level));
    return std::isinf(level) ? std::nullopt : std::optional(coats_.at(level));
  }

 private:
  const std::vector<Flight>& flights_;
  std::map<float, uint32_t> coats_;
};

}  // namespace

Calcite CalciteOf(const Parameters& parameters, float streak_width, uint32_t seed, float grain) {
  return Calcite({LinearColor(parameters.calcite_color()), LinearColor(parameters.stained_color()),
                  LinearColor(parameters.rock_color()), streak_width, seed, grain});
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
                  const std::vector<Flight>& flights, const Calcite& calcite, uint32_t seed,
                  const Context& context) {
  const SparseField& field = karst.field;
  const float voxel = field.voxel_size();
  Heightfield wetness(field.bounds(), 3 * voxel), stain = wetness;
  wetness.Fill(context, [&](Vec3 p) { return karst.fractures.Wetness(p); });
  stain.Fill(context, [&](Vec3 p) { return karst.fractures.Stain(p); });
  const Box within = field.bounds().Grown(-0.01F * voxel);
  Surface surface = calcite.MakeSurface();
  const Pools pools(flights, surface);
  const float crusting =
      std::min(std::sqrt(karst.Growth()), 1.15F) * Saturate(static_cast<float>(karst.drips.size()));

  const auto spot_at = [&](Vec3 p, Vec3 normal, uint32_t owner) -> Calcite::Spot {
    if (owner == kBackOfRock || !within.Contains(p))
      return {calcite.Bed(p), karst.parameters.cutaway() ? Calcite::kRock : Calcite::kBuried};
    if (owner >= kFirstFilm) return calcite.Deposit(p, Film::Of(owner).stain, Film::Of(owner).flow);
    if (owner == kRimstone) return calcite.Deposit(p, stain.Sample(p) - 0.15F, 1.2F);
    if (owner >= kFirstFormation) return On(formations[owner - kFirstFormation], calcite, p);
    const float seepage = crusting * wetness.Sample(p) - (owner == kFallenBlock ? 0.3F : 0.12F);
    // No mud lies on a block.
    return calcite.On({p, owner == kFallenBlock ? Vec3{} : normal, seepage, stain.Sample(p)});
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
