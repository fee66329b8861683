#pragma once

#include "core/material/calcite.h"
#include "core/speleothems/dripstone.h"

namespace lithogen::speleothems {

// Where the ceiling slopes, a drip runs down it before it falls, and leaves a curtain under its
// way.
std::vector<Mesh> GrowDraperies(const Karst& karst, const Calcite& calcite, const Context& context);

}  // namespace lithogen::speleothems
