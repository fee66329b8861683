#pragma once

#include "core/world/land.h"

namespace lithogen::world {

// Says which rock lies where: by the ground and the seed, or else by a mask.
void LayGeology(const Parameters& parameters, const Inputs& inputs, uint64_t seed, Land& land,
                const Context& context);

// A colour for each unit.
Picture PaintGeology(const Land& land);

}  // namespace lithogen::world
