#pragma once

#include "core/fan/terrain_state.h"

namespace lithogen::fan {

// The terrain resampled to 257² nodes, which is enough to tell the range from the plain.
struct CoarseTerrain {
  CoarseTerrain(const TerrainState& land, const Config& config, const Context& context);

  Heightfield heights;
  // The thickness of fan sediment. It is 0 on playas, and where the sediment is thin.
  Heightfield gravel;
  // A mask that is 1 on the open ground that reaches the edge of the map, and 0 in the range and
  // all its valleys.
  Heightfield open;
};

}  // namespace lithogen::fan
