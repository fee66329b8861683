#pragma once

#include "core/hoodoos/model.h"
#include "core/landscape/ground_model.h"

namespace lithogen::hoodoos {

// The talus and the uneroded plateau, and tablelands of the same beds around them.
std::shared_ptr<const GroundModel> MakeGroundModel(std::shared_ptr<const Model> model,
                                                   const Context& context);

}  // namespace lithogen::hoodoos
