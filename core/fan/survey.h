#pragma once

#include "core/fan/land.h"

namespace lithogen::fan {

struct Fan {
  Vec3 apex;
  double area = 0, volume = 0;
  double radius = 0;  // Four fifths of its sediment lie this near the apex.
  double slope = 0;   // The mean from the apex, in degrees.
};

// The fans, the largest first. An apex is where a stream leaves the walls of its valley.
std::vector<Fan> FindFans(const Land& land, const Setting& setting, const Context& context);

}  // namespace lithogen::fan
