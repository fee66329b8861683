#include "core/fan/survey.h"

#include "core/fan/overview.h"
#include "core/ground/outlets.h"

namespace lithogen::fan {
namespace {

constexpr int kApexSpacing = 8;         // In cells. Streams that come out nearer than this are one.
constexpr float kLeastCatchment = 100;  // In cells.
constexpr float kLeastArea = 300;       // Of a fan, in cells.

struct Mouth {
  Vec3 place;
  float flow;
};

// Where the streams of the range first come out on the plain, the largest first.
std::vector<Mouth> FindMouths(const Heightfield& heights, const Heightfield& plain,
                              const Context& context) {
  Heightfield rain = heights;
  std::ranges::fill(rain.values, 1);
  const Heightfield arrived = GatherAtOutlets(heights, rain, plain, context);
  std::vector<Mouth> streams, mouths;
  for (int row = 0; row < heights.rows; ++row) {
    for (int column = 0; column < heights.columns; ++column) {
      if (arrived.At(column, row) < kLeastCatchment) continue;
      streams.push_back(
          {heights.Position(column, row) + kUp * heights.At(column, row), arrived.At(column, row)});
    }
  }
  std::ranges::stable_sort(streams, std::greater(), &Mouth::flow);
  for (const Mouth& stream : streams) {
    const auto same = std::ranges::find_if(mouths, [&](const Mouth& mouth) {
      return Length(mouth.place - stream.place) < kApexSpacing * heights.spacing;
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

std::vector<Fan> FindFans(const Land& land, const Setting& setting, const Context& context) {
  const Overview overview(land, setting, context);
  const Heightfield &heights = overview.heights, &sediment = overview.gravel,
                    &plain = overview.open;
  const std::vector<Mouth> mouths = FindMouths(heights, plain, context);

  // Each part of a deposit belongs to the mouth above it that is nearest for its flow.
  std::vector<Fan> fans(mouths.size());
  std::vector<std::vector<std::pair<float, float>>> parts(mouths.size());
  const float area = Square(heights.spacing);
  for (size_t node = 0; node < plain.values.size(); ++node) {
    if (plain.values[node] == 0 || sediment.values[node] == 0 || mouths.empty()) continue;
    const Vec3 p = heights.Position(static_cast<int>(node) % heights.columns,
                                    static_cast<int>(node) / heights.columns);
    const auto distance = [&](const Mouth& mouth) {
      return Length((mouth.place - p) * Vec3{1, 0, 1});
    };
    const auto mouth = std::ranges::min_element(mouths, {}, [&](const Mouth& m) {
      return m.place.y > heights.values[node] ? distance(m) / std::sqrt(m.flow) : kInfinity;
    });
    if (mouth->place.y <= heights.values[node]) continue;
    Fan& fan = fans[mouth - mouths.begin()];
    fan.apex = mouth->place;
    fan.area += area;
    fan.volume += area * sediment.values[node];
    fan.slope +=
        area * std::atan2(mouth->place.y - heights.values[node], distance(*mouth)) * 180 / kPi;
    parts[mouth - mouths.begin()].emplace_back(distance(*mouth), area * sediment.values[node]);
  }
  for (size_t i = 0; i < fans.size(); ++i) {
    std::ranges::sort(parts[i]);
    double within = 0;
    for (const auto& [distance, volume] : parts[i]) {
      if (within <= 0.8 * fans[i].volume) fans[i].radius = distance;
      within += volume;
    }
    fans[i].slope /= std::max(fans[i].area, 1e-30);
  }
  std::erase_if(fans, [&](const Fan& fan) { return fan.area < kLeastArea * area; });
  std::ranges::stable_sort(fans, std::greater(), &Fan::area);
  return fans;
}

}  // namespace lithogen::fan
