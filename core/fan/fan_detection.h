#pragma once

#include <optional>

#include "core/fan/terrain_state.h"

namespace lithogen::fan {

struct Fan {
  Vec3 apex;
  double area = 0, volume = 0;
  double radius = 0;  // Four fifths of the fan's sediment lie within this distance of the apex.
  double slope = 0;   // The mean slope from the apex, in degrees.
};

// Returns the `count` largest fans, or by default those that are large enough to be one. The
// largest comes first. An apex is where a stream leaves the walls of its valley.
std::vector<Fan> FindFans(const TerrainState& land, const Config& config,
                          std::optional<size_t> count, const Context& context);

}  // namespace lithogen::fan
