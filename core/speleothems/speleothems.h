#pragma once

#include "core/scene/phenomenon.h"

namespace lithogen::speleothems {

// Speleothems, after Suzuki's thesis on generating them for real-time 3D graphics (2004).
Phenomenon Describe();

}  // namespace lithogen::speleothems
