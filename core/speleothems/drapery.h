#pragma once

#include "core/material/calcite.h"
#include "core/speleothems/dripstone.h"

namespace lithogen::speleothems {

// Where the ceiling slopes, a drip runs down it before it falls, and leaves a curtain under its
// way.
std::vector<Drapery> GrowDraperies(const Karst& karst, const Context& context);
Mesh ShadedMesh(const Drapery& drapery, const Calcite& calcite);

}  // namespace lithogen::speleothems
