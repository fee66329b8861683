#pragma once

#include "core/material/surface.h"

namespace lithogen::world {

// Dried mud, from a square of cracks that wraps.
Material CrackedMud(uint64_t seed);

}  // namespace lithogen::world
