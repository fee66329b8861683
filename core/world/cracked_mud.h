#pragma once

#include "core/material/material_set.h"

namespace lithogen::world {

// Returns a material of dried mud, baked from a tileable run of the crack simulation.
Material CrackedMud(uint64_t seed);

}  // namespace lithogen::world
