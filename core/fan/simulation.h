#pragma once

#include "core/fan/aquifer.h"
#include "core/fan/geology.h"
#include "core/fan/terrain_state.h"

namespace lithogen::fan {

// The final state of the simulation, on a grid of the requested resolution.
struct SimulationResult {
  TerrainState land;
  Heightfield water_table;  // Without groundwater, this is the terrain.
  Heightfield springs;      // In metres of water a step.
  double groundwater = 0;   // Cubic metres in the ground.
  double outflow = 0;       // Cubic metres of groundwater that have left through the edges.
  size_t fan_count = 0;
};

// Returns the resolution of the grid on which the late floods run. A finer output is upsampled from
// it.
int LateFloodResolution(const Config& config);

// Carves the range, and runs the flood steps from coarse to fine: the coarsest grid makes the
// landform. Then runs the late floods, and settles the mud.
SimulationResult Simulate(const Geology& geology, const Config& config, Context& context);

}  // namespace lithogen::fan
