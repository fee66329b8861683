#pragma once

#include <array>
#include <vector>

#include "core/geometry/sparse_sdf.h"

namespace lithogen::speleothems {

// A tapering capsule of calcite, less what lies behind `back`.
struct Capsule {
  std::array<Vec3, 2> ends;
  std::array<float, 2> radii;
  Plane back;
  uint32_t label;
  Box box;
};

// Capsules as a layer of an SDF. Both must outlive it.
class CapsuleLayer {
 public:
  CapsuleLayer(const std::vector<Capsule>& capsules, float grain, const SparseSdf& field);

  bool Touches(size_t block) const { return touched_[block]; }
  void Write(Int3 corner, SparseSdf::Values& values, SparseSdf::Labels& labels) const;

 private:
  const SparseSdf& field_;
  const float grain_, margin_;
  std::vector<std::pair<size_t, const Capsule*>> by_block_;  // Sorted.
  std::vector<bool> touched_;
};

}  // namespace lithogen::speleothems
