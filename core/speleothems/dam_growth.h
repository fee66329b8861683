#pragma once

#include <vector>

#include "core/base/random.h"

namespace lithogen::speleothems {

// A round part of a pool. The y of its middle is the level of the rim.
struct Lobe {
  Vec3 middle;
  float radius;
  int pool = 0;  // Lobes of one pool share this number, and their level.
};

// Lets rimstone organise itself on a slope, where each lobe starts as a pool of its own. A rim
// grows by the height that water falls from it, and a long rim grows more slowly, as it spreads
// that water thinly. When it reaches the level of a neighbour, it drowns the dam between them, and
// the two are one. So the pools coarsen, and stretch along the contours (Hammer, Dysthe and
// Jamtveit, 2007). It stops once the dams are `dam_height` metres high on average. Returns the
// number of pools.
int GrowDams(std::vector<Lobe>& lobes, float dam_height, Random random);

}  // namespace lithogen::speleothems
