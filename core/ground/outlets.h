#pragma once

#include "core/geometry/heightfield.h"

namespace lithogen {

// Lets `water` run down `heights`, and through its pits, until it first comes to a node where
// `sink` is positive. Returns what arrives at each such node, without the node's own water. The
// three fields share one lattice.
Heightfield GatherAtOutlets(const Heightfield& heights, Heightfield water, const Heightfield& sink,
                            const Context& context);

}  // namespace lithogen
