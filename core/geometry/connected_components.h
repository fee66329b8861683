#pragma once

#include "core/base/context.h"
#include "core/geometry/sparse_sdf.h"

namespace lithogen {

// Connected-component labelling of the SDF's inside. Removes the rock that is not connected to the
// floor, and fills enclosed air. Rock is 6-connected and air 18-connected, as in the mesher.
// Returns the number of rock voxels removed.
size_t RemoveFloatingComponents(SparseSdf& field, const Context& context);

// The same for a window onto a larger solid: rock that touches any wall may be held up from beyond.
void RemoveEnclosedComponents(SparseSdf& field, const Context& context);

// Removes the components of rock, and fills those of air, that have under `min_voxels`, or by
// default under a hundredth of the largest. Use it for a solid that is off the floor, or has a
// sealed cavity.
void RemoveSmallComponents(SparseSdf& field, const Context& context, size_t min_voxels = 0);

}  // namespace lithogen
