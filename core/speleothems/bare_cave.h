#pragma once

#include "core/geology/stratigraphy.h"
#include "core/speleothems/fractures.h"
#include "core/speleothems/host_rock.h"

namespace lithogen::speleothems {

// A block of bedded limestone, with the cave that water has dissolved in it, and what has fallen
// from its roof. It opens to the west.
std::unique_ptr<const HostRock> DissolveCave(const Parameters& parameters, const Stratigraphy& beds,
                                             const Fractures& fractures, const Random& random,
                                             Context& context);

}  // namespace lithogen::speleothems
