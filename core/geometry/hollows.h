#pragma once

#include <vector>

#include "core/base/context.h"
#include "core/base/mesh.h"

namespace lithogen {

// How far each vertex of a closed mesh lies under the mean of the surface within about `reach`
// metres, in reaches. It is negative on a crest, and 0 where the mesh is coarser than that.
std::vector<float> Hollows(const Mesh& mesh, float reach, const Context& context);

}  // namespace lithogen
