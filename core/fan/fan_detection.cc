#include "core/fan/fan_detection.h"

#include "core/fan/coarse_terrain.h"
#include "core/ground/outlets.h"

namespace lithogen::fan {
namespace {

// Streams that emerge within this many cells of each other count as one.
constexpr int kApexSpacing = 8;
constexpr float kMinCatchment = 100;  // In cells.
constexpr float kMinArea = 300;       // The area of the smallest fan, in cells.

struct CanyonMouth {
  Vec3 position;
  float flow;
};

// Returns the points where the streams of the range first reach the plain, the largest first.
std::vector<CanyonMouth> FindMouths(const Heightfield& heights, const Heightfield& plain,
                                    const Context& context) {
  Heightfield rain = heights;
  std::ranges::fill(rain.values, 1);
  const Heightfield arrived = AccumulateFlowToOutlets(heights, rain, plain, context);
  std::vector<CanyonMouth> streams, mouths;
  for (int row = 0; row < heights.rows; ++row) {
    for (int column = 0; column < heights.columns; ++column) {
      if (arrived.At(column, row) < kMinCatchment) continue;
      streams.push_back(
          {heights.Position(column, row) + kUp * heights.At(column, row), arrived.At(column, row)});
    }
  }
  std::ranges::stable_sort(streams, std::greater(), &CanyonMouth::flow);
  for (const CanyonMouth& stream : streams) {
    const auto same = std::ranges::find_if(mouths, [&](const CanyonMouth& mouth) {
      return Length(mouth.position - stream.position) < kApexSpacing * heights.spacing;
    });
    if (same == mouths.end()) {
      mouths.push_back(stream);
    } else {
      same->flow += stream.flow;
    }
  }
  return mouths;
}

}  // namespace

std::vector<Fan> FindFans(const TerrainState& land, const Config& config,
                          std::optional<size_t> count, const Context& context) {
  // A fan's radius encloses this fraction of its volume.
  constexpr double kRadiusQuantile = 0.8;
  const CoarseTerrain coarse(land, config, context);
  const Heightfield &heights = coarse.heights, &sediment = coarse.gravel, &plain = coarse.open;
  const std::vector<CanyonMouth> mouths = FindMouths(heights, plain, context);

  // Each node of a deposit belongs to the higher mouth with the least distance divided by the
  // square root of its flow.
  std::vector<Fan> fans(mouths.size());
  std::vector<std::vector<std::pair<float, float>>> parts(mouths.size());
  const float area = Square(heights.spacing);
  for (size_t node = 0; node < plain.values.size(); ++node) {
    if (plain.values[node] == 0 || sediment.values[node] == 0 || mouths.empty()) continue;
    const Vec3 p = heights.Position(static_cast<int>(node) % heights.columns,
                                    static_cast<int>(node) / heights.columns);
    const auto distance = [&](const CanyonMouth& mouth) {
      return Length((mouth.position - p) * Vec3{1, 0, 1});
    };
    const auto mouth = std::ranges::min_element(mouths, {}, [&](const CanyonMouth& m) {
      return m.position.y > heights.values[node] ? distance(m) / std::sqrt(m.flow) : kInfinity;
    });
    if (mouth->position.y <= heights.values[node]) continue;
    Fan& fan = fans[mouth - mouths.begin()];
    fan.apex = mouth->position;
    fan.area += area;
    fan.volume += area * sediment.values[node];
    fan.slope +=
        area * std::atan2(mouth->position.y - heights.values[node], distance(*mouth)) * 180 / kPi;
    parts[mouth - mouths.begin()].emplace_back(distance(*mouth), area * sediment.values[node]);
  }
  for (size_t i = 0; i < fans.size(); ++i) {
    std::ranges::sort(parts[i]);
    double within = 0;
    for (const auto& [distance, volume] : parts[i]) {
      if (within <= kRadiusQuantile * fans[i].volume) fans[i].radius = distance;
      within += volume;
    }
    fans[i].slope /= std::max(fans[i].area, 1e-30);
  }
  std::erase_if(fans, [&](const Fan& fan) { return fan.area < (count ? 1 : kMinArea) * area; });
  std::ranges::stable_sort(fans, std::greater(), &Fan::area);
  fans.resize(std::min(fans.size(), count.value_or(SIZE_MAX)));
  return fans;
}

}  // namespace lithogen::fan
