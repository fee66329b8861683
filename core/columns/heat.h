#pragma once

#include "core/columns/lava.h"

namespace lithogen::columns {

struct HeatField {
  // The lava's first temperature minus its present one, in kelvin. Far from a cooling surface this
  // is tiny, and a float holds it where it could not tell two temperatures apart.
  DenseGrid<float> cooled;
  // The unit vector up the temperature gradient, carried on into the regions.
  DenseGrid<Vec3> warmer;
};

// Explicit steps of the heat equation. The regions hold their temperatures at their true
// boundaries, between the nodes; no heat crosses the walls of the grid.
HeatField Cool(const LavaBody& lava, const Config& config, Context& context);

}  // namespace lithogen::columns
