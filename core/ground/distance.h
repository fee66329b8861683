#pragma once

#include "core/geometry/dense_grid.h"
#include "core/geometry/heightfield.h"
#include "core/geometry/mesh.h"

namespace lithogen {

// Euclidean distance transform: returns the signed distance in metres from each node to the border
// of the region where `field` is positive. The distance is positive inside the region.
Heightfield DistanceWithin(Heightfield field, const Context& context);

// Returns the same signed distance for the solid that a mesh encloses, on a grid over `box`. The
// mesh's parts may overlap, face inward, or have holes.
DenseGrid<float> DistanceWithin(const Mesh& mesh, const Box& box, float spacing,
                                const Context& context);

}  // namespace lithogen
