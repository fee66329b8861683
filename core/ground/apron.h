#pragma once

#include <functional>

#include "core/geometry/heightfield.h"

namespace lithogen {

// Describes loose debris that falls on some ground. The three fields share one grid.
struct Debris {
  const Heightfield& base;
  // The relative height of the heap at each node. It is 0 where no debris falls.
  const Heightfield& supply;
  const Heightfield& ceiling;  // The debris lies no higher than this.
  float slope;
  double volume;
  // Returns the volume of the debris if its surface were `ground`.
  std::function<double(const Heightfield& ground)> measure;
};

// Returns the ground with cones that are `scale` times as high as the supply, whatever their
// volume.
Heightfield BuildCones(const Debris& debris, float scale);

// Returns the ground with a talus apron: cones at the angle of repose that hold the debris's
// volume, or as much of it as fits under the ceiling.
Heightfield HeapApron(const Debris& debris, const Context& context);

// Thermal erosion that does not conserve mass: lowers each node until it is above no neighbour by
// more than `slope` allows, or until it lies on `base`.
void Slump(Heightfield& ground, const Heightfield& base, float slope);

// Returns the volume between two fields on one grid, within the horizontal extent of `box`.
double VolumeBetween(const Heightfield& low, const Heightfield& high, const Box& box);

}  // namespace lithogen
