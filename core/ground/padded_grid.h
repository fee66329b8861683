#pragma once

#include "core/geometry/heightfield.h"

namespace lithogen {

// Holds a value for each node of a grid, with padding at both ends so that a SIMD load of eight
// values may start at any node or at any of its neighbours.
template <typename T>
class PaddedGrid {
 public:
  explicit PaddedGrid(const Heightfield& grid)
      : margin_(grid.columns + 9), values_(grid.values.size() + 2 * margin_) {}

  T& operator[](size_t node) { return values_[margin_ + node]; }
  const T& operator[](size_t node) const { return values_[margin_ + node]; }

 private:
  size_t margin_;
  std::vector<T> values_;
};

}  // namespace lithogen
