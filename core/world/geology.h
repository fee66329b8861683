#pragma once

#include "core/world/land.h"

namespace lithogen::world {

// Assigns a geological unit to each node, from the terrain and the seed, or from a mask if one is
// given.
void AssignGeology(const Parameters& parameters, const Inputs& inputs, uint64_t seed, Land& land,
                   const Context& context);

// Returns a geological map, with one colour for each unit.
Image PaintGeology(const Land& land);

}  // namespace lithogen::world
