#pragma once

#include "core/geometry/heightfield.h"

namespace lithogen {

// D8 flow accumulation: routes `water` down `heights`, and through its depressions, until it first
// reaches a node where `sink` is positive. Returns what arrives at each such node, without the
// node's own water. The three fields share one grid.
Heightfield AccumulateFlowToOutlets(const Heightfield& heights, Heightfield water,
                                    const Heightfield& sink, const Context& context);

}  // namespace lithogen
