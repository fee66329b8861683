#pragma once

#include <vector>

#include "core/columns/lava.h"

namespace lithogen::columns {

struct StartPoint {
  Vec3 position;
  int front = 0;  // The cooling region that it lies on.
};

// One point for each column's area of cooling surface: a Poisson-disk sample, which then evens out
// as far as `maturity` says.
std::vector<StartPoint> PlaceStartPoints(const LavaBody& lava, const Config& config,
                                         const Context& context);

}  // namespace lithogen::columns
