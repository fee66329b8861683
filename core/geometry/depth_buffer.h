#pragma once

#include <vector>

#include "core/base/context.h"
#include "core/base/mesh.h"
#include "core/geometry/camera.h"

namespace lithogen {

// Occlusion culling with a coarse depth buffer. Returns 1 for each triangle that the camera may
// see, even if the surface moves by `margin` metres, and 0 for the others.
std::vector<uint8_t> FindVisibleTriangles(const Mesh& mesh, const Camera& camera, float margin,
                                          const Context& context);

}  // namespace lithogen
