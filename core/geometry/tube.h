#pragma once

#include "core/geometry/mesh.h"

namespace lithogen {

// The horizontal unit vector toward a side.
Vec3 Spoke(int side, int sides);

// Joins the positions of `mesh`, which are rings of `sides` and then the two poles, into a closed
// tube with UVs.
void JoinRings(int sides, Mesh& mesh);

// Of positions that are ready for JoinRings, removes the rings and the sides that lie within
// `tolerance` of what stays. Returns the new number of sides.
int ThinOutRings(int sides, float tolerance, std::vector<Vec3>& positions);

}  // namespace lithogen
