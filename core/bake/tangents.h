#pragma once

#include "core/geometry/shading.h"

namespace lithogen {

// Gives each vertex of a shading with UVs the tangent that MikkTSpace would (Mikkelsen, "Simulation
// of Wrinkled Surfaces Revisited", 2008): each triangle's direction of u, laid in the plane of the
// vertex's normal and weighted by its angle there.
void AddTangents(const Mesh& mesh, Shading& shading);

}  // namespace lithogen
