#include "core/hoodoos/badland.h"

#include "core/geometry/point_grid.h"
#include "core/hoodoos/carving.h"
#include "core/hoodoos/erosion.h"

namespace lithogen::hoodoos {

Badland::Badland(const Config& config, Context& context, DenseGrid<float> body)
    : body(std::move(body)),
      strata(MakeStratigraphy(config)),
      terrain(config.frame.carves() ? TerrainToCarve(config, context)
                                    : ShapeTerrain(strata, this->body, config, context)),
      hoodoos(Erode(terrain, strata, config, context)),
      talus(HeapTalus(hoodoos, terrain, config, context)),
      walls(hoodoos.size()),
      has_own_beds_(config.parameters.bedding() != Parameters::BEDDING_CONTINUOUS) {
  // The mask comes last, so an edit to it changes only the blocks and the talus beside the edit.
  if (config.frame.inputs().masks.contains("rock") && this->body.values.empty() &&
      !config.frame.carves()) {
    terrain.room =
        config.frame.AllowedRegion(terrain.room.spacing, kRimWidth * config.spacing, context);
    for (Hoodoo& hoodoo : hoodoos) {
      if (!HasRoom(hoodoo.block(), terrain, config)) hoodoo.Erase();
    }
    TrimTalus(hoodoos, terrain, config, talus, context);
  }
  context.ParallelFor(hoodoos.size(), 8, [&](size_t i) {
    const Block& block = hoodoos[i].block();
    constexpr float kMaxReach = 2.5F;  // Of a block from its core, in joint spacings.
    if (config.IsDistant() || PlanDistance(config.box, block.core) > kMaxReach * config.spacing)
      return;
    // The ground slopes, so a face may show below the ground at the core.
    walls[i] = Walls(hoodoos[i], talus.ground.Sample(block.core) - config.spacing, config,
                     config.Stream(Config::kWalls).Fork(block.key));
  });
  if (config.IsDistant()) return;  // Only walls and beds of their own need the labels.
  PointGrid cores(config.SimulatedBox().Plan(), config.spacing);
  for (uint32_t i = 0; i < hoodoos.size(); ++i) cores.Insert(hoodoos[i].block().core, i);
  labels_ = {talus.ground.Position(0, 0),
             talus.ground.spacing,
             {talus.ground.columns, 1, talus.ground.rows}};
  context.ParallelFor(labels_.values.size(), 1024, [&](size_t node) {
    const Vec3 p = labels_.Position(labels_.Node(node));
    float nearest = kInfinity;
    cores.ForEachNear(p, 2 * config.spacing, [&](uint32_t i, Vec3 core) {
      if (LengthSquared(core - p) >= nearest) return;
      nearest = LengthSquared(core - p);
      labels_.values[node] = i;
    });
  });
}

float Badland::BedHardness(Vec3 p) const {
  return has_own_beds_ ? hoodoos[BlockAt(p)].Hardness(p.y) : strata.At(p).hardness;
}

float Badland::Mud(Vec3 p) const {
  const uint32_t i = BlockAt(p);
  return hoodoos[i].Maturity() * walls[i].Mud(Walls::MeridianAt(p - hoodoos[i].block().core), p.y);
}

float Badland::Hardness(Vec3 p) const {
  if (p.y > talus.ground.Sample(p)) return BedHardness(p);
  return p.y > terrain.base.Sample(p) ? kTalusHardness : kIndestructible;
}

}  // namespace lithogen::hoodoos
