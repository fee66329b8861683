#pragma once

#include "core/fan/land.h"

namespace lithogen::fan {

// Mud stays in running water, and is counted as exported. This lets it settle where water stands:
// level, in the closed hollows of the plain, as far as there is enough of it.
void SettleMud(Land& land, const Setting& setting, const Context& context);

}  // namespace lithogen::fan
