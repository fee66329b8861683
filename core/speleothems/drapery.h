#pragma once

#include "core/material/calcite.h"
#include "core/speleothems/dripstone.h"

namespace lithogen::speleothems {

// Where the ceiling slopes, a drip runs down it before it falls, and leaves a curtain under its
// way. Until it is painted, its colours hold the stain of each vertex.
std::vector<Mesh> GrowDraperies(const Karst& karst, const Context& context);
void PaintDrapery(const Calcite& calcite, Mesh& drapery);

}  // namespace lithogen::speleothems
