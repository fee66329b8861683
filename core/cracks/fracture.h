#pragma once

#include "core/cracks/growth.h"
#include "core/scene/scene.h"

namespace lithogen::cracks {

// Breaks the solid that a mesh stands for, or a block if it is empty, by fractures that each end on
// the earlier ones. If it `lies_outdoors`, its foot is damp. With no solid, the scene has no mesh.
Scene Fracture(const Mesh& solid, bool lies_outdoors, const Parameters& parameters, uint64_t seed,
               Context& context);

}  // namespace lithogen::cracks
