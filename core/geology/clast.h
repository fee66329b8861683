#pragma once

#include <vector>

#include "core/base/random.h"

namespace lithogen {

// A fallen block: a convex solid between two bedding planes and four joints, with some of its
// corners broken off.
struct Clast {
  struct Params {
    Vec3 center = {};
    Vec3 up = kUp;           // The normal of its bedding.
    Vec3 along = {1, 0, 0};  // Its long axis, about. It must not be parallel to `up`.
    Vec3 half_size;          // Along that axis, `up`, and the third, in metres.
    int chips = 6;
  };

  Clast(const Params& params, Random& random);

  Vec3 center;
  float radius;              // All of it lies within this distance of its centre.
  std::vector<Plane> faces;  // Their offsets are from its centre.
};

}  // namespace lithogen
