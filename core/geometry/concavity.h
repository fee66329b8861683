#pragma once

#include <vector>

#include "core/base/context.h"
#include "core/base/mesh.h"

namespace lithogen {

// Estimates mean curvature by Laplacian smoothing: how far each vertex of a closed mesh lies below
// the surface smoothed over `reach` metres, divided by `reach`. It is negative on a crest, and 0
// where the mesh is coarser than that.
std::vector<float> Concavity(const Mesh& mesh, float reach, const Context& context);

}  // namespace lithogen
