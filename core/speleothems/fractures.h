#pragma once

#include "core/geology/joint_sets.h"
#include "core/speleothems/shapes.h"

namespace lithogen::speleothems {

// The joints of the limestone. Some stretches of them carry water.
class Fractures {
 public:
  Fractures(const Parameters& parameters, Random random);

  const JointSets& joints() const { return joints_; }
  // Joints of the same strikes at another spacing.
  JointSets JointsAt(float spacing, Random random) const;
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
  float azimuth_;  // Of the main joints, in degrees.
  JointSets joints_;
};

}  // namespace lithogen::speleothems
