#pragma once

#include "core/fan/aquifer.h"
#include "core/fan/geology.h"
#include "core/fan/land.h"

namespace lithogen::fan {

// The land at the end, on the lattice that was asked for.
struct Outcome {
  Land land;
  Heightfield water_table;  // Without groundwater, this is the terrain.
  Heightfield springs;      // In metres of water a step.
  double groundwater = 0;   // Cubic metres in the ground.
  double outflow = 0;       // Cubic metres of groundwater that have left through the edges.
};

// The samples of the lattice on which the late floods run. A finer one is filled in from it.
int LateSamples(const Setting& setting);

// Carves the range; runs the steps, first on a coarse lattice, which makes the landform, and then
// on finer ones; then runs the late floods, and lets the mud settle.
Outcome Simulate(const Geology& geology, const Setting& setting, Context& context);

}  // namespace lithogen::fan
