#pragma once

#include "core/fan/history.h"
#include "core/geometry/mesh.h"
#include "core/material/alluvium.h"

namespace lithogen::fan {

// The land as a closed block, coloured and coated by rock, sediment, recent floods and springs.
Mesh MakeSurface(const Outcome& outcome, const Geology& geology, const Alluvium& alluvium,
                 const Setting& setting, const Context& context);

}  // namespace lithogen::fan
