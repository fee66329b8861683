#pragma once

#include "core/fan/config.h"

namespace lithogen::fan {

// Returns the number of cells along the map on which the range is carved. The floods carve the
// finer detail.
int CarvingCells(const Config& config);

// Returns the terrain before the floods: the user's, or a fault block that streams carved as it
// rose. Heights are relative to `config.lowest`, because floats are most precise near zero.
Heightfield InitialTerrain(const Config& config, const Context& context);

}  // namespace lithogen::fan
