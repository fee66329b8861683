#pragma once

#include "core/speleothems/cavity.h"
#include "core/speleothems/fractures.h"

namespace lithogen::speleothems {

// A block of bedded limestone, with the cave that water has dissolved in it, and what has fallen
// from its roof. It opens to the west.
Host DissolveCave(const Parameters& parameters, const Fractures& fractures, const Random& random,
                  Context& context);

}  // namespace lithogen::speleothems
