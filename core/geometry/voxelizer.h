#pragma once

#include "core/geometry/mesh.h"
#include "core/geometry/sparse_sdf.h"

namespace lithogen {

// Converts a mesh to an SDF. The sign comes from winding numbers along three axes, so its parts may
// overlap, face inward, or have holes.
SparseSdf Voxelize(const Mesh& solid, float voxel, Context& context);
// The same into an empty SDF, which may hold any part of it.
void Voxelize(const Mesh& solid, SparseSdf& field, Context& context);

// Of the voxels that are rock, in cubic metres.
double RockVolume(const SparseSdf& field);

}  // namespace lithogen
