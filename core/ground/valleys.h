#pragma once

#include <functional>

#include "core/base/random.h"
#include "core/geometry/heightfield.h"

namespace lithogen {

// What streams are given to work on. Lengths are in metres.
struct Upland {
  Box box;
  float spacing;        // Of the result.
  float gully_spacing;  // About how far apart the least streams run.
  // Where the water leaves. It must reach the edge of the box.
  std::function<bool(Vec3)> is_base_level;
  // Streams cut more easily along this horizontal vector, by one more than its length.
  Vec3 grain = {};
  // The ground on which the streams start, and which the base level keeps. If unset, it is 0.
  std::function<float(Vec3)> first_height = nullptr;
  // A stream's slope falls with this power of its catchment. Less gives bolder massifs.
  float concavity = 0.5F;
  // On each lattice but the coarsest. Fewer are quicker, and leave the least gullies shallower.
  int later_rounds = 5;
};

struct Valleys {
  // The height over the base level, were the steepest slope 1. A step in the base level takes as
  // long to work its way upstream, so this also tells the order in which a scarp passes each place.
  Heightfield rise;
  Heightfield catchment;  // In square metres.
};

// Lets streams cut into rock of seeded, 1/f resistance until each has the slope that its water
// needs, which falls with the root of its catchment. It reads nothing beyond the box.
Valleys CarveValleys(const Upland& upland, Random random, const Context& context);

// The field averaged over about `reach`, on a lattice that is no finer than that needs.
Heightfield Smoothed(const Heightfield& field, float reach, const Context& context);

// The value under which lies `share` of the nodes within the plan of `box`.
float Quantile(const Heightfield& field, const Box& box, float share);

}  // namespace lithogen
