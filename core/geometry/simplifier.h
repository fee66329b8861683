#pragma once

#include "core/base/context.h"
#include "core/geometry/mesh.h"

namespace lithogen {

// Collapses edges of a closed manifold, the least noticeable first (Garland and Heckbert, 1997),
// until it has at most `budget` triangles. It keeps the topology and turns no triangle over, so it
// can fall short: the result says whether the budget was met. With `keep_colors`, a change of
// colour counts as one of shape does.
bool Simplify(Mesh& mesh, size_t budget, const Context& context, bool keep_colors = true);

}  // namespace lithogen
