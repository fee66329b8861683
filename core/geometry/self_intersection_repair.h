#pragma once

#include <span>
#include <vector>

#include "core/base/context.h"
#include "core/geometry/mesh.h"

namespace lithogen {

// Self-intersection repair. Moves the vertices of intersecting triangles back to their
// `mass_points`, if there are any, and then smooths them (Laplacian), until under one triangle in
// 20,000 intersects another. It also fixes degeneracies.
void RepairSelfIntersections(Mesh& mesh, std::span<const Vec3> mass_points, const Context& context);

// The same until no triangle intersects another. Returns whether it succeeded.
bool RepairAllSelfIntersections(Mesh& mesh, const Context& context,
                                std::span<const Vec3> mass_points = {});

// Of closed shells that intersect each other, keeps the first. A shell that intersects itself is
// repaired.
void DropIntersectingShells(std::vector<Mesh>& shells, const Context& context);

}  // namespace lithogen
