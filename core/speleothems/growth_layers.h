#pragma once

#include <vector>

#include "core/base/random.h"

namespace lithogen::speleothems {

// The outline of a stalagmite that has grown layer by layer, under a drip whose rate varies with
// time. The film leaves its calcite as it spreads, so a layer thins with the area that the water
// has wetted. After Dreybrodt (1999) and Kaufmann, "Stalagmite growth and palaeo-climate" (2003).
//
// Lengths are in the equilibrium radius of the mean drip.
class GrowthLayers {
 public:
  // The outline is known up to `height`, and the apex lies a little above that.
  GrowthLayers(float height, Random random);

  float RadiusAt(float height) const;

 private:
  std::vector<float> radii_;  // At even steps of height.
};

}  // namespace lithogen::speleothems
