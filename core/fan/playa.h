#pragma once

#include "core/fan/terrain_state.h"

namespace lithogen::fan {

// Mud stays suspended in running water, so the floods count it as exported. This function deposits
// it where water stands: it fills the closed depressions of the plain to a level surface, as far as
// the supply lasts.
void SettleMud(TerrainState& land, const Config& config, const Context& context);

}  // namespace lithogen::fan
