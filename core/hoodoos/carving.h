#pragma once

#include "core/hoodoos/terrain.h"

namespace lithogen::hoodoos {

// The terrain for `carve`: the user's own is the top, and the base lies under it. Each node follows
// from the user's terrain near it, so neighbouring sites agree.
Terrain TerrainToCarve(const Config& config, const Context& context);

}  // namespace lithogen::hoodoos
