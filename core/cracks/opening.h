#pragma once

#include "core/cracks/deposit.h"
#include "core/cracks/growth.h"
#include "core/cracks/half_edge_graph.h"

namespace lithogen::cracks {

// Returns the nominal width of each level's cracks, in metres. Older cracks have had longer to
// open.
std::vector<float> LevelWidths(const Network& network, const Parameters& parameters);

// Returns the width of the crack at the start of each half-edge. It is that of the crack's level,
// varied by noise, and it tapers to zero at a free tip.
std::vector<float> Openings(const Network& network, const HalfEdgeGraph& graph,
                            const Deposit& deposit, const Parameters& parameters, uint64_t seed,
                            const Context& context);

}  // namespace lithogen::cracks
