#pragma once

#include "core/sample/rock_model.h"

namespace lithogen {

// A model that repeats across x and z, with its bounds `margin` metres wider on each side. A window
// of it has no wall where two repeats meet.
std::shared_ptr<const RockModel> Widened(std::shared_ptr<const RockModel> model, float margin);

}  // namespace lithogen
