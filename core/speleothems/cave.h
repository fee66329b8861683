#pragma once

#include "core/scene/phenomenon.h"
#include "core/speleothems/shapes.h"

namespace lithogen::speleothems {

// A generated cave, or the user's surface, with its formations.
absl::StatusOr<SceneBuilder<Parameters>> GrowCave(const Parameters& parameters,
                                                  const Inputs& inputs, uint64_t seed,
                                                  Context& context);

}  // namespace lithogen::speleothems
