#pragma once

#include "core/geometry/dense_grid.h"
#include "core/geometry/heightfield.h"
#include "core/geometry/mesh.h"

namespace lithogen {

// How far each node lies within the part where `level` is positive, in metres; negative outside it.
Heightfield DistanceWithin(Heightfield level, const Context& context);

// The same for the solid that a mesh stands for, on a lattice over `box`. The mesh's parts may
// overlap, face inward, or have holes.
DenseGrid<float> DistanceWithin(const Mesh& mesh, const Box& box, float spacing,
                                const Context& context);

}  // namespace lithogen
