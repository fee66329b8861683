#pragma once

#include "core/fan/land.h"

namespace lithogen::fan {

// The land on a lattice of 257², which is enough to tell the range from the plain.
struct Overview {
  Overview(const Land& land, const Setting& setting, const Context& context);

  Heightfield heights;
  Heightfield gravel;  // The thickness of a fan. It is 0 on playas, and where sediment is thin.
  // 1 on the open ground that reaches the edge of the map, and 0 in the range with all its valleys.
  Heightfield open;
};

}  // namespace lithogen::fan
