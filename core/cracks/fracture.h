#pragma once

#include "core/cracks/growth.h"
#include "core/scene/phenomenon.h"

namespace lithogen::cracks {

// Breaks the solid that a mesh encloses, or a block if the mesh is empty. Each fracture ends on the
// earlier ones. If `lies_outdoors`, the base of the solid is coloured as damp. If the mesh encloses
// nothing, the scene has no mesh.
absl::StatusOr<SceneBuilder<Parameters>> Fracture(Mesh solid, bool lies_outdoors,
                                                  const Parameters& parameters, uint64_t seed,
                                                  Context& context);

}  // namespace lithogen::cracks
