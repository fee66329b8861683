#pragma once

#include "core/geometry/sparse_sdf.h"

namespace lithogen {

// A cheap estimate of ambient occlusion, from twelve samples of the SDF within `reach` metres: 1 on
// a flat face or an edge, and 0 at the bottom of a crevice.
float AmbientVisibility(const SparseSdf& field, Vec3 point, Vec3 normal, float reach);
// The same from interpolated values, for points that lie much closer together than the voxels.
float SmoothAmbientVisibility(const SparseSdf& field, Vec3 point, Vec3 normal, float reach);

}  // namespace lithogen
