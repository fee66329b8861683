#pragma once

#include "core/scene/phenomenon.h"

namespace lithogen::world {

Phenomenon Describe();

}  // namespace lithogen::world
