#pragma once

#include "core/base/random.h"
#include "core/world/land.h"

namespace lithogen::world {

// Lets lava flow until it covers `share` of the `eligible` nodes, and returns which it covers. Each
// flow starts at a vent, and grows by lobes that bud downhill from earlier ones (de' Michieli
// Vitturi and Tarquini, "MrLavaLoba", 2018).
std::vector<uint8_t> FlowLava(const Land& land, const std::vector<uint8_t>& eligible, double share,
                              Random random, const Context& context);

// Removes the lava along the larger streams, where the land is under `highest` metres.
void CutGorges(const Land& land, float highest, std::vector<uint8_t>& lava, const Context& context);

}  // namespace lithogen::world
