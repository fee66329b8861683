#pragma once

#include "core/world/rock.h"

namespace lithogen::world {

// Finds where each unit of the stratigraphy crops out, and lets the lava flow. A mask replaces the
// rule of its rock. It sets all of the land but its caves.
void AssignGeology(const Parameters& parameters, const Inputs& inputs, const Rock& rock,
                   uint64_t seed, Land& land, const Context& context);

// Returns a geological map, with one colour for each unit.
Image PaintGeology(const Land& land);

}  // namespace lithogen::world
