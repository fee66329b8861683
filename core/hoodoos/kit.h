#pragma once

#include "core/hoodoos/model.h"
#include "core/scene/scene.h"

namespace lithogen::hoodoos {

// Single hoodoos and fins, cut off at the talus, and boulders of `clasts`.
Kit MakeKit(const std::shared_ptr<const Model>& model, Clasts clasts, int count);

}  // namespace lithogen::hoodoos
