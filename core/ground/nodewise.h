#pragma once

#include "core/geometry/heightfield.h"

namespace lithogen {

// A value for each node of a lattice. A run of eight may be read from any node or its neighbours.
template <typename T>
class Nodewise {
 public:
  explicit Nodewise(const Heightfield& lattice)
      : margin_(lattice.columns + 9), values_(lattice.values.size() + 2 * margin_) {}

  T& operator[](size_t node) { return values_[margin_ + node]; }
  const T& operator[](size_t node) const { return values_[margin_ + node]; }

 private:
  size_t margin_;
  std::vector<T> values_;
};

}  // namespace lithogen
