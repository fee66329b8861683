#include "core/fan/coarse_terrain.h"

#include "core/ground/drainage.h"

namespace lithogen::fan {
namespace {

constexpr int kSamples = 257;
// Ground is in a valley if a disc of this radius, in cells, does not fit between the walls.
constexpr int kValleyRadius = 6;
// Sediment thinner than this fraction of its mean thickness is not part of a fan.
constexpr float kThinFraction = 0.2F;
constexpr float kCoarseWallSlope = 0.18F;  // This is ten degrees, which is steeper than a fan.

// Morphological dilation: returns the maximum within `radius` cells of each node.
Heightfield Dilate(const Heightfield& field, int radius, const Context& context) {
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

// Flood-fills from the edge of the map over the ground that is clear of valley walls, and dilates
// the result back up to the walls.
Heightfield FindOpenGround(const Heightfield& heights, const Heightfield& gravel,
                           const Context& context) {
  Heightfield walls = heights;
  walls.Fill(context, [&](Vec3 p) {
    return gravel.Sample(p) <= 0 && Length(heights.Slope(p, heights.spacing)) > kCoarseWallSlope;
  });
  const Heightfield near_walls = Dilate(walls, kValleyRadius, context);
  Heightfield plain = heights.Zeroed();
  std::vector<Int3> stack;
  for (int row = 0; row < plain.rows; ++row) {
    const int stride = row == 0 || row == plain.rows - 1 ? 1 : plain.columns - 1;
    for (int column = 0; column < plain.columns; column += stride)
      stack.push_back({column, 0, row});
  }
  while (!stack.empty()) {
    const Int3 node = Clamp(stack.back(), {}, {plain.columns - 1, 0, plain.rows - 1});
    stack.pop_back();
    if (plain.At(node.x, node.z) > 0 || near_walls.At(node.x, node.z) > 0.5F) continue;
    plain.At(node.x, node.z) = 1;
    for (const Int3 step : kNeighbours) stack.push_back(node + step);
  }
  return Dilate(plain, kValleyRadius, context);
}

}  // namespace

CoarseTerrain::CoarseTerrain(const TerrainState& land, const Config& config, const Context& context)
    : heights(land.Heights().Resampled(config.MakeGrid(kSamples), context)),
      gravel(land.sediment.Resampled(heights, context)) {
  // Sediment thinner than this fraction of the relief is never part of a fan.
  constexpr float kMinFanThickness = 1e-4F;
  const Heightfield mud = land.mud.Resampled(heights, context);
  const double covered =
      static_cast<double>(std::ranges::count_if(gravel.values, [](float v) { return v > 0; })) *
      Square(gravel.spacing);
  const float thin =
      std::max(kThinFraction * static_cast<float>(Integrate(gravel) / std::max(covered, 1.0)),
               kMinFanThickness * config.relief);
  for (size_t i = 0; i < mud.values.size(); ++i) {
    if (gravel.values[i] < thin || mud.values[i] > config.min_cover) gravel.values[i] = 0;
  }
  open = FindOpenGround(heights, gravel, context);
}

}  // namespace lithogen::fan
