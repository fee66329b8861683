#pragma once

#include "core/columns/centre_lines.h"
#include "core/columns/landform.h"

// With `carve`, the user's terrain is a pile of level flows that have cooled from above. All here
// follows from the terrain near each point, so neighbouring sites agree.
namespace lithogen::columns {

// On a slope, the foot of each flow has been eaten back to a wall, with scree against it.
Landform CarveLandform(const Config& config, const Context& context);

// Lava that reaches everywhere.
LavaBody EndlessLava(const Config& config);

// Vertical columns on a hexagonal grid, which is the more regular the higher the `maturity`.
CentreLines CarveCentreLines(const Config& config);

}  // namespace lithogen::columns
