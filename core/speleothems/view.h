#pragma once

#include "core/scene/scene.h"

namespace lithogen::speleothems {

// A view from where one can stand, with room around and the most calcite in sight, and its lamps.
// There is none if no ceiling has room under it.
std::optional<View> ChooseInteriorView(const SparseSdf& field, const Context& context);

}  // namespace lithogen::speleothems
