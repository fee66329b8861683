#include "core/hoodoos/badland.h"

#include "core/geometry/point_grid.h"
#include "core/hoodoos/erosion.h"

namespace lithogen::hoodoos {

Badland::Badland(const Setting& setting, Context& context, DenseGrid<float> body)
    : body(std::move(body)),
      strata(setting),
      terrain(ShapeTerrain(strata, this->body, setting, context)),
      hoodoos(Erode(terrain, strata, setting, context)),
      talus(HeapTalus(hoodoos, terrain, setting, context)) {
  if (setting.parameters.bedding() == Parameters::BEDDING_CONTINUOUS) return;
  PointGrid cores({setting.box.low, setting.box.high * Vec3{1, 0, 1}}, setting.spacing);
  for (uint32_t i = 0; i < hoodoos.size(); ++i) cores.Insert(hoodoos[i].block().core, i);
  owners_ = {setting.box.low, talus.ground.spacing, {talus.ground.columns, 1, talus.ground.rows}};
  context.ParallelFor(owners_.values.size(), 1024, [&](size_t node) {
    const Vec3 p = owners_.Position(owners_.Node(node));
    float nearest = kInfinity;
    cores.ForEachNear(p, 2 * setting.spacing, [&](uint32_t i, Vec3 core) {
      if (LengthSquared(core - p) >= nearest) return;
      nearest = LengthSquared(core - p);
      owners_.values[node] = i;
    });
  });
}

float Badland::BedHardness(Vec3 p) const {
  if (owners_.values.empty()) return strata.At(p.y + strata.Lift(p)).hardness;
  return hoodoos[owners_.At(Floor((p - owners_.origin) / owners_.spacing))].Hardness(p.y);
}

float Badland::Hardness(Vec3 p) const {
  if (p.y > talus.ground.Sample(p)) return BedHardness(p);
  return p.y > terrain.base.Sample(p) ? kTalusHardness : kIndestructible;
}

Vec3 Badland::BedColor(const Strata& colored, Vec3 p) const {
  return owners_.values.empty() ? colored.At(p.y + strata.Lift(p)).color
                                : colored.ColorOfHardness(BedHardness(p));
}

}  // namespace lithogen::hoodoos
