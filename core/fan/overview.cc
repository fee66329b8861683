#include "core/fan/overview.h"

#include "core/ground/drainage.h"

namespace lithogen::fan {
namespace {

constexpr int kSamples = 257;
// In cells: ground where a disc of this radius does not fit between the walls is in a valley.
constexpr int kNarrow = 6;
constexpr float kThinShare = 0.2F;   // Of the sediment's mean thickness; less is no fan.
constexpr float kWallSlope = 0.18F;  // Ten degrees, which is steeper than a fan.

// The greatest value within `radius` cells of each node.
Heightfield Greatest(const Heightfield& field, int radius, const Context& context) {
  Heightfield result = field;
  context.ParallelFor(field.rows, 8, [&](int row) {
    std::vector<float> best(field.columns, -kInfinity);
    for (int j = std::max(row - radius, 0); j <= std::min(row + radius, field.rows - 1); ++j) {
      const float* line = &field.values[static_cast<size_t>(j) * field.columns];
      for (int shift = -radius; shift <= radius; ++shift) {
        if (shift * shift + (j - row) * (j - row) > radius * radius) continue;
        const int end = field.columns - std::max(shift, 0);
        for (int i = std::max(-shift, 0); i < end; ++i) best[i] = Larger(best[i], line[i + shift]);
      }
    }
    for (int i = 0; i < field.columns; ++i) result.At(i, row) = best[i];
  });
  return result;
}

Heightfield FindOpenGround(const Heightfield& heights, const Heightfield& gravel,
                           const Context& context) {
  Heightfield walls = heights;
  walls.Fill(context, [&](Vec3 p) {
    return gravel.Sample(p) <= 0 && Length(heights.Slope(p, heights.spacing)) > kWallSlope;
  });
  const Heightfield near_walls = Greatest(walls, kNarrow, context);
  Heightfield plain = heights.Zeroed();
  std::vector<Int3> front;
  for (int row = 0; row < plain.rows; ++row) {
    const int stride = row == 0 || row == plain.rows - 1 ? 1 : plain.columns - 1;
    for (int column = 0; column < plain.columns; column += stride)
      front.push_back({column, 0, row});
  }
  while (!front.empty()) {
    const Int3 node = Clamp(front.back(), {}, {plain.columns - 1, 0, plain.rows - 1});
    front.pop_back();
    if (plain.At(node.x, node.z) > 0 || near_walls.At(node.x, node.z) > 0.5F) continue;
    plain.At(node.x, node.z) = 1;
    for (const Int3 step : kNeighbours) front.push_back(node + step);
  }
  return Greatest(plain, kNarrow, context);
}

}  // namespace

Overview::Overview(const Land& land, const Setting& setting, const Context& context)
    : heights(land.Heights().Resampled(setting.Lattice(kSamples), context)),
      gravel(land.sediment.Resampled(heights, context)) {
  const Heightfield mud = land.mud.Resampled(heights, context);
  const double covered =
      static_cast<double>(std::ranges::count_if(gravel.values, [](float v) { return v > 0; })) *
      Square(gravel.spacing);
  const float thin =
      std::max(kThinShare * static_cast<float>(Total(gravel) / std::max(covered, 1.0)),
               1e-4F * setting.relief);
  for (size_t i = 0; i < mud.values.size(); ++i) {
    if (gravel.values[i] < thin || mud.values[i] > setting.least_cover) gravel.values[i] = 0;
  }
  open = FindOpenGround(heights, gravel, context);
}

}  // namespace lithogen::fan
