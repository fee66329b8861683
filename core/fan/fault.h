#pragma once

#include "core/fan/setting.h"

namespace lithogen::fan {

// The fault along the front of a generated range.
class Fault {
 public:
  explicit Fault(const Setting& setting);

  // The z of its trace.
  float Trace(float x) const;
  // How far north of the trace `p` lies; negative on the plain.
  float Behind(Vec3 p) const { return Trace(p.x) - p.z; }
  // How far the block has risen at `x`, beside its middle. It dwindles toward the fault's tips.
  float Throw(float x) const;
  // From the mean trace to the north edge.
  float thickness() const { return thickness_; }
  // The trace lies nowhere south of this z.
  float southmost() const { return middle_ + wander_; }

 private:
  float thickness_, middle_, wander_, half_length_;
  uint32_t seed_;
};

}  // namespace lithogen::fan
