#pragma once

#include "core/base/random.h"
#include "core/geometry/heightfield.h"

namespace lithogen {

// Lets particles fall all over `surface` and run down its gradient. Returns how much passes each
// node, in units of the rain on one node.
Heightfield RunOff(const Heightfield& surface, const Random& random, const Context& context);

// Wears channels into `surface`, up to about `depth` metres deep. It rains several times, so that
// a channel draws more water as it deepens.
void Carve(Heightfield& surface, float depth, const Random& random, const Context& context);

}  // namespace lithogen
