#pragma once

#include <vector>

#include "core/base/context.h"
#include "core/base/vec.h"

namespace lithogen {

// A value at each node of a square grid over the ground plan, north row first.
struct Heightfield {
  Heightfield() = default;
  // Covers the plan of `box`.
  Heightfield(const Box& box, float spacing, float value = 0)
      : west(box.low.x),
        north(box.low.z),
        spacing(spacing),
        columns(Floor(box.Size().x / spacing) + 2),
        rows(Floor(box.Size().z / spacing) + 2),
        values(static_cast<size_t>(columns) * rows, value) {}

  // All zero, with its middle at x = z = 0.
  static Heightfield Centered(int columns, int rows, float spacing);
  // The same grid, all zero.
  Heightfield Zeroed() const;
  // The values on the nodes of `grid`, stretched so that the corners meet. It is cubic, without
  // overshoot, where that is finer, and a mean where it is coarser.
  Heightfield Resampled(const Heightfield& lattice, const Context& context) const;

  float& At(int column, int row) { return values[static_cast<size_t>(row) * columns + column]; }
  float At(int column, int row) const {
    return values[static_cast<size_t>(row) * columns + column];
  }
  Vec3 Position(int column, int row) const {
    return {west + static_cast<float>(column) * spacing, 0,
            north + static_cast<float>(row) * spacing};
  }
  // The node to the north-west of `p`, as x and z, kept on the grid.
  Int3 Node(Vec3 p) const {
    return Clamp(Floor((p - Position(0, 0)) / spacing), {}, {columns - 1, 0, rows - 1});
  }

  // Sets every node to `value(position)`, in parallel.
  template <typename Function>
  void Fill(const Context& context, const Function& value) {
    context.ParallelFor(rows, 4, [&](int row) {
      for (int column = 0; column < columns; ++column)
        At(column, row) = value(Position(column, row));
    });
  }

  // Smooths with a 1-2-1 kernel along both axes, `passes` times.
  void Blur(int passes);

  // Bilinear under `p`, and constant beyond the grid.
  float Sample(Vec3 p) const {
    const float u = std::clamp((p.x - west) / spacing, 0.0F, static_cast<float>(columns - 1));
    const float v = std::clamp((p.z - north) / spacing, 0.0F, static_cast<float>(rows - 1));
    const int i = std::min(static_cast<int>(u), columns - 2);
    const int j = std::min(static_cast<int>(v), rows - 2);
    const float s = u - static_cast<float>(i), t = v - static_cast<float>(j);
    return Lerp(Lerp(At(i, j), At(i + 1, j), s), Lerp(At(i, j + 1), At(i + 1, j + 1), s), t);
  }

  // A Catmull-Rom spline through the nodes, which has no creases between the cells.
  float SampleCubic(Vec3 p) const;
  // Bilinear, for `count` points, `step` apart, from `first` to the east.
  void SampleRow(Vec3 first, float step, int count, float* out) const;

  // The horizontal gradient, measured `reach` to either side.
  Vec3 Slope(Vec3 p, float reach) const {
    const Vec3 east = {reach, 0, 0}, south = {0, 0, reach};
    return Vec3{Sample(p + east) - Sample(p - east), 0, Sample(p + south) - Sample(p - south)} /
           (2 * reach);
  }

  float west = 0, north = 0, spacing = 1;
  int columns = 0, rows = 0;
  std::vector<float> values;
};

}  // namespace lithogen
