#include "core/fan/survey.h"

namespace lithogen::fan {
namespace {

constexpr int kSamples = 257;
constexpr int kNarrow =
    10;  // In cells: a deposit that a disc of this radius does not fit is in a valley.
constexpr int kApexSpacing = 14;     // In cells.
constexpr float kThinShare = 0.04F;  // Of the thickest sediment; less is no fan.

// The least or the greatest value within `radius` cells of each node.
Heightfield Extreme(const Heightfield& field, int radius, float sense, const Context& context) {
  Heightfield result = field;
  context.ParallelFor(field.rows, 8, [&](int row) {
    std::vector<float> best(field.columns, -kInfinity);
    for (int j = std::max(row - radius, 0); j <= std::min(row + radius, field.rows - 1); ++j) {
      const float* line = &field.values[static_cast<size_t>(j) * field.columns];
      for (int shift = -radius; shift <= radius; ++shift) {
        if (shift * shift + (j - row) * (j - row) > radius * radius) continue;
        const int end = field.columns - std::max(shift, 0);
        for (int i = std::max(-shift, 0); i < end; ++i)
          best[i] = Larger(best[i], sense * line[i + shift]);
      }
    }
    for (int i = 0; i < field.columns; ++i) result.At(i, row) = sense * best[i];
  });
  return result;
}

struct Mouth {
  Vec3 place;
  float flow;
};

// A fan is thickest where its stream leaves the range.
std::vector<Mouth> FindMouths(Heightfield sediment, const Heightfield& wide,
                              const Heightfield& heights, const Heightfield& flow,
                              const Context& context) {
  for (size_t i = 0; i < wide.values.size(); ++i) sediment.values[i] *= wide.values[i] > 0 ? 1 : 0;
  sediment.Blur(4);
  const Heightfield thickest = Extreme(sediment, kApexSpacing, 1, context);
  std::vector<Mouth> mouths;
  for (int row = 0; row < wide.rows; ++row) {
    for (int column = 0; column < wide.columns; ++column) {
      if (wide.At(column, row) == 0 || sediment.At(column, row) < thickest.At(column, row))
        continue;
      // The apex is a little further up, where the valley closes in.
      Vec3 apex = wide.Position(column, row);
      for (int step = 0; step < kNarrow && wide.Sample(apex) > 0; ++step)
        apex += Normalize(heights.Slope(apex, wide.spacing), {}) * wide.spacing;
      mouths.push_back({apex + kUp * heights.Sample(apex), flow.At(column, row) + 1e-9F});
    }
  }
  return mouths;
}

}  // namespace

std::vector<Fan> FindFans(const Land& land, const Setting& setting, const Context& context) {
  const Heightfield lattice = setting.Lattice(kSamples);
  const Heightfield heights = land.Heights().Resampled(lattice, context),
                    sediment = land.sediment.Resampled(lattice, context);
  const float thin =
      std::max(kThinShare * std::ranges::max(sediment.values), 1e-4F * setting.relief);
  Heightfield wide = Extreme(sediment, kNarrow, -1, context);
  for (float& value : wide.values) value = value > thin ? 2 * thin : 0;
  wide = Extreme(wide, kNarrow, 1, context);
  const std::vector<Mouth> mouths =
      FindMouths(sediment, wide, heights,
                 Extreme(land.flow.Resampled(lattice, context), kNarrow, 1, context), context);

  // Each part of a deposit belongs to the mouth above it that is nearest for its flow.
  std::vector<Fan> fans(mouths.size());
  std::vector<std::vector<std::pair<float, float>>> parts(mouths.size());
  const float area = Square(lattice.spacing);
  for (size_t node = 0; node < wide.values.size(); ++node) {
    if (wide.values[node] == 0 || mouths.empty()) continue;
    const Vec3 p = lattice.Position(static_cast<int>(node) % lattice.columns,
                                    static_cast<int>(node) / lattice.columns);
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
  std::erase_if(fans, [&](const Fan& fan) { return fan.area < 3 * kNarrow * kNarrow * area; });
  std::ranges::stable_sort(fans, std::greater(), &Fan::area);
  return fans;
}

}  // namespace lithogen::fan
