#pragma once

#include "core/speleothems/cavity.h"
#include "core/speleothems/fractures.h"

namespace lithogen::speleothems {

struct Drip {
  Span span;
  // The length of its stalactite at an age of one half, in metres. There are many small and few
  // large.
  float vigour = 0;
  float interval = 0;  // Seconds between drops; infinite if too few fall to build anything below.
  Random random;
};

// Moves each drip's ends to the rock as it now is, and drops those that calcite has sealed.
void Remeasure(const SparseSdf& field, std::vector<Drip>& drips, const Context& context);

// The strongest come first.
std::vector<Drip> FindDrips(const SparseSdf& field, const Fractures& fractures,
                            const Parameters& parameters, const Random& random,
                            const Context& context);

}  // namespace lithogen::speleothems
