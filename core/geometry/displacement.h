#pragma once

#include <vector>

#include "core/base/context.h"
#include "core/geometry/mesh.h"

namespace lithogen {

// Moves each vertex to its target, but holds back those that would fold a triangle over.
void Displace(Mesh& mesh, std::vector<Vec3> targets, const Context& context);

}  // namespace lithogen
