#pragma once

#include "core/scene/phenomenon.h"
#include "lithogen/v1/columns.pb.h"

// Columnar joints, after Ito, Fujimoto and Chiba, "Modeling of Rock Form Taking into Account
// Growing Process of Columnar Joints" (2004).
namespace lithogen::columns {

Phenomenon Describe();

// How far beyond its box a window is simulated, in metres.
float WindowMargin(const v1::ColumnsParameters& parameters);

// The columns in a window of a world. `parameters` must have `carve`.
std::shared_ptr<const RockModel> CarveWindow(const v1::ColumnsParameters& parameters, uint64_t seed,
                                             std::shared_ptr<const WorldWindow> window,
                                             Context& context);

}  // namespace lithogen::columns
