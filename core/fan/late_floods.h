#pragma once

#include "core/fan/terrain_state.h"

namespace lithogen::fan {

// The sediment that the particles carried, in cubic metres. It is counted independently of the
// change in the bed.
struct LateFloodBudget {
  double supplied = 0;  // The load with which the particles started.
  // The load that they still held when they stopped, or that they lost between valley walls.
  double carried_off = 0;
};

// Runs the last floods over the fans by particle-based hydraulic erosion, with the paper's
// independent particles. The floods come in episodes. Each episode first chokes the old channel and
// then cuts its own (an avulsion), so the fan's head is trenched, the lobes shift, and abandoned
// surfaces age. This function moves only sediment, and sets `land.age`.
LateFloodBudget RunLateFloods(TerrainState& land, const Config& config, const Context& context);

}  // namespace lithogen::fan
