#pragma once

#include "core/geometry/mesh.h"
#include "core/geometry/sparse_field.h"
#include "core/hoodoos/badland.h"
#include "core/material/surface.h"

namespace lithogen::hoodoos {

// Meshes the rock, pits it by less than a voxel, and coats it in materials that it adds to
// `surface`.
Mesh MakeSurface(const SparseField& field, const Badland& land, const Setting& setting,
                 Surface& surface, Context& context);

}  // namespace lithogen::hoodoos
