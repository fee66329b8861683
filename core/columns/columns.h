#pragma once

#include "core/scene/phenomenon.h"
#include "lithogen/v1/columns.pb.h"

// Columnar joints, after Ito, Fujimoto and Chiba, "Modeling of Rock Form Taking into Account
// Growing Process of Columnar Joints" (2004).
namespace lithogen::columns {

Phenomenon Describe();

}  // namespace lithogen::columns
