#pragma once

#include "core/speleothems/shapes.h"

namespace lithogen::speleothems {

// Two sets of fractures in the limestone. Some stretches of them carry water.
class Fractures {
 public:
  Fractures(const Parameters& parameters, Random random);

  // The point of a fracture of `set` (0 or 1) across from `p`.
  Vec3 Nearest(Vec3 p, int set) const;
  Vec3 Direction(int set) const { return Cross(across_[set], kUp); }
  // From 0 to 1: how much water the rock over `p` holds.
  float Supply(Vec3 p) const;
  // From 0 to 1: how much of it seeps out there.
  float Wetness(Vec3 p) const;
  // The stain of that water.
  float Stain(Vec3 p) const;

 private:
  float spacing_;
  bool roofed_;  // Whether tight beds keep parts of a large cave dry.
  uint32_t seed_;
  std::array<Vec3, 2> across_;
};

}  // namespace lithogen::speleothems
