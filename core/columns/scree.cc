#include "core/columns/scree.h"

#include "core/base/noise.h"
#include "core/ground/apron.h"

namespace lithogen::columns {

std::optional<Vec3> Landing(Vec3 p, const Landform& land, const Config& config) {
  const float d = config.diameter;
  if (land.has_body() || land.Behind(p) > d * (config.parameters.weathering_depth() + 1))
    return std::nullopt;
  // A wall that flares is met part of the way up.
  constexpr float kLandingInset = 0.3F;  // Of the setback.
  const float foot = kLandingInset * land.setback;
  for (int step = 0; step < 3; ++step)
    p = p - Normalize(land.inland.Slope(p, d), {}) * std::max(land.inland.Sample(p) - foot, 0.0F);
  return p;
}

double HeapScree(const Segments& segments, const CentreLines& lines, const Config& config,
                 Landform& land, const Context& context) {
  const float d = config.diameter,
              highest = land.height * static_cast<float>(config.parameters.scree());
  if (highest == 0) return 0;
  Heightfield supply = land.foot.Zeroed();
  double volume = 0;
  for (const Segment& segment : segments.all) {
    if (!segment.collapsed) continue;
    const CentreLine& line = lines.lines[segment.line];
    const std::optional<Vec3> place = Landing(line.At(segment.Middle()), land, config);
    if (!place || !config.box.Contains(*place)) continue;
    const float own = kPi / 4 * Square(line.diameter) * segment.Length();
    const Int3 node = supply.Node(*place);
    supply.At(node.x, node.z) += own;
    volume += own * config.parameters.talus();
  }
  // A cone's height goes with the root of what falls on each metre of the foot.
  const Heightfield landed = supply;
  supply.Blur(20);
  for (size_t i = 0; i < supply.values.size(); ++i)
    supply.values[i] = landed.values[i] > 0 ? std::sqrt(supply.values[i] / d) : 0;
  Heightfield ceiling = land.foot;
  ceiling.Fill(context, [&](Vec3 p) {
    return land.foot.Sample(p) + std::min(highest, kRepose * land.room.Sample(p));
  });
  const auto measure = [&](Heightfield ground) {
    ground.Fill(context, [&, top = ground](Vec3 p) {
      const float low = land.foot.Sample(p), high = top.Sample(p);
      return land.Behind(p + kUp * ((low + high) / 2)) < d / 2 ? high : low;
    });
    return VolumeBetween(land.foot, ground, config.box);
  };
  const Heightfield heap =
      HeapApron({land.foot, supply, ceiling, kRepose, volume, measure}, context);
  land.scree.Fill(context, [&](Vec3 p) { return heap.Sample(p) - land.foot.Sample(p); });
  constexpr float kHummockHeight = 0.3F, kHummockWidth = 1.4F;  // In diameters.
  const uint32_t seed = config.Stream(Config::kTalus).Seed();
  land.ground.Fill(context, [&, before = land.ground](Vec3 p) {
    const float thickness = land.scree.Sample(p);
    if (thickness < 1e-3F * d) return before.Sample(p);
    return std::max(before.Sample(p),
                    heap.Sample(p) + std::min(thickness, kHummockHeight * d) *
                                         FractalNoise(p / (kHummockWidth * d), 2, seed));
  });
  return measure(heap);
}

}  // namespace lithogen::columns
