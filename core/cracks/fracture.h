#pragma once

#include "core/cracks/growth.h"
#include "core/scene/scene.h"

namespace lithogen::cracks {

// Breaks a closed mesh, or a block if it is empty, by fractures that each end on the earlier ones.
// If it is `bent`, it gets rough fractures and a weathered skin.
Scene Fracture(const Mesh& solid, bool bent, const Parameters& parameters, uint64_t seed,
               Context& context);

}  // namespace lithogen::cracks
