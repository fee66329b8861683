#pragma once

#include <vector>

#include "core/geometry/mesh.h"

namespace lithogen {

// Up to `count` convex solids that together hold a mesh, which may be open. Its triangles are split
// as in a k-d tree, and each group gets its bounding polytope of 26 faces (a 26-DOP).
std::vector<Mesh> CoverWithConvexHulls(const Mesh& mesh, size_t count);

}  // namespace lithogen
