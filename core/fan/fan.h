#pragma once

#include "core/scene/phenomenon.h"

namespace lithogen::fan {

// Alluvial fans, after Yoshimi and Kawai, "Visualization of alluvial fans using a model of erosion
// and sediment for computer graphics".
Phenomenon Describe();

}  // namespace lithogen::fan
