#pragma once

#include <vector>

#include "core/base/vec.h"

namespace lithogen {

// A value at each node of a small cubic grid, of at least two nodes a side. x runs fastest.
template <typename T>
struct DenseGrid {
  DenseGrid() = default;
  DenseGrid(Vec3 origin, float spacing, Int3 size)
      : origin(origin),
        spacing(spacing),
        size(size),
        values(static_cast<size_t>(size.x) * size.y * size.z) {}

  size_t Index(Int3 n) const { return (static_cast<size_t>(n.z) * size.y + n.y) * size.x + n.x; }
  Int3 Node(size_t index) const {
    const int i = static_cast<int>(index);
    return {i % size.x, i / size.x % size.y, i / size.x / size.y};
  }
  Vec3 Position(Int3 node) const { return origin + ToVec3(node) * spacing; }
  // A node beyond the grid reads as the nearest one.
  const T& At(Int3 node) const { return values[Index(Clamp(node, {}, size - Int3{1, 1, 1}))]; }

  // Trilinear, and constant beyond the grid.
  T Sample(Vec3 p) const {
    const Vec3 g = Min(Max((p - origin) / spacing, {}), ToVec3(size) - Splat(1));
    const Int3 cell = Clamp(Floor(g), {}, size - Int3{2, 2, 2});
    const Vec3 f = g - ToVec3(cell);
    const auto row = [&](int y, int z) {
      const T* v = &values[Index(cell + Int3{0, y, z})];
      return Lerp(v[0], v[1], f.x);
    };
    return Lerp(Lerp(row(0, 0), row(1, 0), f.y), Lerp(row(0, 1), row(1, 1), f.y), f.z);
  }

  Vec3 origin;
  float spacing = 1;
  Int3 size;
  std::vector<T> values;
};

}  // namespace lithogen
