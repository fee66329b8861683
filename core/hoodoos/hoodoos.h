#pragma once

#include "core/scene/phenomenon.h"

namespace lithogen::hoodoos {

// Hoodoos, after Kawasaki's thesis on generating earth pillars by erosion simulation (2009).
Phenomenon Describe();

}  // namespace lithogen::hoodoos
