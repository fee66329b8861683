#pragma once

#include <functional>

#include "core/geometry/heightfield.h"

namespace lithogen {

// Debris that has fallen on some ground. The three fields share one lattice.
struct Debris {
  const Heightfield& base;
  const Heightfield&
      supply;  // How high it heaps at each node, beside the others; 0 where none falls.
  const Heightfield& ceiling;  // It lies no higher.
  float slope;
  double volume;
  // The volume of the debris, were this the ground.
  std::function<double(const Heightfield& ground)> measure;
};

// The ground, once the debris lies in cones that hold its volume, or all that fits.
Heightfield HeapApron(const Debris& debris, const Context& context);

// Lets the ground slide until no node is above a neighbour by more than `slope`, or lies on `base`.
void Slump(Heightfield& ground, const Heightfield& base, float slope);

// The volume between two fields on one lattice, within the plan of `box`.
double VolumeBetween(const Heightfield& low, const Heightfield& high, const Box& box);

}  // namespace lithogen
