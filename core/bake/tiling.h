#pragma once

#include "core/material/model.h"

namespace lithogen {

// The parts, each of one primitive, dressed in the skin's own swatches: a primitive for each
// material. With `ponds`, the water that stands on the first part is one more.
Model Tile(std::vector<Model::Part> parts, const Skin& skin, bool ponds, const Context& context);

}  // namespace lithogen
