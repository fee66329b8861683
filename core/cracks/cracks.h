#pragma once

#include "core/scene/phenomenon.h"

namespace lithogen::cracks {

// Cracks, after Chiba, Kaino, Wada and Muraoka, "A Behavioral Model of Cracks and Its Applications
// to CG" (1990).
Phenomenon Describe();

}  // namespace lithogen::cracks
