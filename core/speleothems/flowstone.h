#pragma once

#include "core/material/calcite.h"
#include "core/speleothems/dripstone.h"

namespace lithogen::speleothems {

// What water leaves where it runs along the rock: canopies down the walls, and draperies.
Deposits GrowFlowstone(const Karst& karst, const Calcite& calcite, const Random& random,
                       const Context& context);

}  // namespace lithogen::speleothems
