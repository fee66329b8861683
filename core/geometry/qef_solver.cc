#include "core/geometry/qef_solver.h"

#include <absl/container/inlined_vector.h>

#include "core/geometry/cell_table.h"

namespace lithogen {
namespace {

// The weight of the mass point in the QEF, where a facet has 1. It fixes the directions that the
// facets leave free, and separates the vertices that share one corner.
constexpr float kRegularization = 0.008F;
// How far a vertex may lie from the mean crossing, in voxels. Nearly parallel facets meet far away.
constexpr float kMaxShiftVoxels = 1.6F;
// A crossing stays this far from a voxel's centre, in voxels, so that no two coincide.
constexpr float kMinCrossingFraction = 0.02F;

constexpr std::array<Vec3, 8> kCorners = {
    {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {1, 1, 0}, {0, 0, 1}, {1, 0, 1}, {0, 1, 1}, {1, 1, 1}}};

// Returns the offset from `mass_point` that minimises the QEF, from the normal equations.
Vec3 SolveQef(std::span<const Plane> planes, Vec3 mass_point) {
  std::array<Vec3, 3> rows = {
      {{kRegularization, 0, 0}, {0, kRegularization, 0}, {0, 0, kRegularization}}};
  Vec3 pull;
  for (const Plane& plane : planes) {
    for (int axis = 0; axis < 3; ++axis) rows[axis] += plane.normal * plane.normal[axis];
    pull += plane.normal * -plane.Distance(mass_point);
  }
  // Gaussian elimination; the matrix is positive definite, so it needs no pivoting.
  for (int i = 0; i < 2; ++i) {
    for (int j = i + 1; j < 3; ++j) {
      const float factor = rows[j][i] / rows[i][i];
      rows[j] += rows[i] * -factor;
      pull[j] -= pull[i] * factor;
    }
  }
  Vec3 shift;
  for (int i = 2; i >= 0; --i) shift[i] = (pull[i] - Dot(rows[i], shift)) / rows[i][i];
  return shift;
}

}  // namespace

PlacedVertex PlaceVertex(const SparseSdf& field, Int3 cell, unsigned edges,
                         const FacetFinder& facets) {
  std::array<float, 8> values;
  const SparseSdf::Values* block = field.BlockValues(field.BlockIndex(cell));
  if (block != nullptr && (cell.x & 7) < 7 && (cell.y & 7) < 7 && (cell.z & 7) < 7) {
    const float* first = &(*block)[SparseSdf::IndexInBlock(cell)];
    for (int c = 0; c < 8; ++c) values[c] = first[SparseSdf::IndexInBlock(CornerOffset(c))];
  } else {
    for (int c = 0; c < 8; ++c) values[c] = field.Value(cell + CornerOffset(c));
  }

  absl::InlinedVector<Plane, 12> planes;
  Vec3 sum;
  int deepest = 0;
  float depth = kInfinity;
  for (unsigned rest = edges; rest != 0; rest &= rest - 1) {
    const int edge = std::countr_zero(rest);
    const int start = EdgeStart(edge), end = EdgeEnd(edge);
    const float share =
        Smaller(Larger(values[start] / (values[start] - values[end]), kMinCrossingFraction),
                1 - kMinCrossingFraction);
    sum += kCorners[start] + kCorners[end - start] * share;
    const int rock = start + (end - start) * static_cast<int>(values[end] < 0);
    deepest = values[rock] < depth ? rock : deepest;
    depth = Smaller(values[rock], depth);
    if (!facets) continue;
    const auto facet = facets(cell + CornerOffset(rock), cell + CornerOffset(start + end - rock));
    const auto same = [&](const Plane& p) { return p.normal == facet->normal; };
    if (facet && std::ranges::none_of(planes, same)) planes.push_back(*facet);
  }

  const float voxel = field.voxel_size();
  const Vec3 low = field.Position(cell), high = low + Splat(voxel);
  Vec3 mass_point = low + sum * (voxel / static_cast<float>(std::popcount(edges)));
  Vec3 position = mass_point;
  if (!planes.empty()) {
    const Vec3 shift = SolveQef({planes.data(), planes.size()}, position);
    position += shift / std::max(1.0F, Length(shift) / (kMaxShiftVoxels * voxel));
  }
  const Box &walls = field.bounds(), &rounded = field.voxel_bounds();
  for (int axis = 0; axis < 3; ++axis) {
    if (low[axis] < rounded.low[axis]) position[axis] = mass_point[axis] = walls.low[axis];
    if (high[axis] > rounded.high[axis]) position[axis] = mass_point[axis] = walls.high[axis];
  }
  return {position, mass_point, field.Label(cell + CornerOffset(deepest))};
}

}  // namespace lithogen
