#pragma once

#include "core/geometry/mesh.h"
#include "core/geometry/sparse_field.h"

namespace lithogen {

// The solid that a mesh stands for. Its parts may overlap, face inward, or have holes.
SparseField Voxelize(const Mesh& solid, float voxel, Context& context);

// Of the voxels that are rock, in cubic metres.
double RockVolume(const SparseField& field);

}  // namespace lithogen
