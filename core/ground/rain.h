#pragma once

#include "core/base/random.h"
#include "core/geometry/heightfield.h"

namespace lithogen {

// Flow accumulation by droplets, which fall all over `surface` and follow its gradient. Returns how
// much water passes each node, in units of the rain on one node.
Heightfield AccumulateFlow(const Heightfield& surface, const Random& random,
                           const Context& context);

// Hydraulic erosion: cuts channels into `surface`, up to about `depth` metres deep. It takes
// several passes, so that a channel captures more water as it deepens.
void Carve(Heightfield& surface, float depth, const Random& random, const Context& context);

}  // namespace lithogen
