#pragma once

#include "core/fan/config.h"

namespace lithogen::fan {

// The fault along the front of a generated range.
class Fault {
 public:
  explicit Fault(const Config& config);

  // Returns the z of the fault's trace at `x`.
  float Trace(float x) const;
  // Returns how far north of the trace `p` lies. It is negative on the plain.
  float DistanceBehind(Vec3 p) const { return Trace(p.x) - p.z; }
  // Returns the uplift of the block at `x`, relative to that of its middle. The throw decreases
  // toward the fault's tips.
  float Throw(float x) const;
  // The thickness of the range: the distance from the mean trace to the north edge.
  float thickness() const { return thickness_; }
  // The trace lies nowhere south of this z.
  float southmost() const { return mean_z_ + amplitude_; }

 private:
  float thickness_, mean_z_, amplitude_, half_length_;
  uint32_t seed_;
};

}  // namespace lithogen::fan
