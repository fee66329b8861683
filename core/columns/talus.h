#pragma once

#include <vector>

#include "core/columns/stones.h"

namespace lithogen::columns {

// Breaks the fallen stones, and lets the pieces roll and come to rest, half sunk in the scree and
// against each other. What the `talus` share leaves out, the scree buries, or rolls out of the
// scene is removed.
void SettleTalus(std::vector<Stone>& stones, const CentreLines& lines, const Landform& land,
                 const Config& config, const Context& context);

}  // namespace lithogen::columns
