#pragma once

#include "core/fan/setting.h"

namespace lithogen::fan {

// The terrain before the floods: the user's, or a block that has risen along a fault while streams
// carved it. Heights are above the setting's lowest point, where floats are finest.
Heightfield FirstTerrain(const Setting& setting, const Context& context);

}  // namespace lithogen::fan
