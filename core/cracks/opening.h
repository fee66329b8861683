#pragma once

#include "core/cracks/deposit.h"
#include "core/cracks/growth.h"
#include "core/cracks/topology.h"

namespace lithogen::cracks {

// How far the cracks of each level have opened as a rule, in metres. The older have had the longer.
std::vector<float> LevelWidths(const Network& network, const Parameters& parameters);

// The width of the crack at the start of each half-edge: that of its level, but wider and narrower
// along the way, and falling to nothing at a free tip.
std::vector<float> Openings(const Network& network, const Topology& topology,
                            const Deposit& deposit, const Parameters& parameters, uint64_t seed,
                            const Context& context);

}  // namespace lithogen::cracks
