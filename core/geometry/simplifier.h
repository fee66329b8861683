#pragma once

#include "core/base/context.h"
#include "core/geometry/mesh.h"

namespace lithogen {

// What a lighter mesh must keep.
struct Care {
  bool colors = true;  // A change of colour counts as one of shape does.
  bool apart = false;  // No triangle comes to pass through another. It takes a few times as long.
};

// Collapses edges of a closed manifold, the least noticeable first (Garland and Heckbert, 1997),
// until it has at most `budget` triangles. It keeps the topology and turns no triangle over, so it
// can fall short: the result says whether the budget was met.
bool Simplify(Mesh& mesh, size_t budget, const Context& context, Care care = {});

}  // namespace lithogen
