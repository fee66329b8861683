#pragma once

#include <cstddef>

#include "core/base/context.h"
#include "core/geometry/disjoint_sets.h"
#include "core/geometry/mesh.h"

namespace lithogen {

// Moves vertices by a few units in the last place until no two coincide and no triangle is
// without area. A program that welds by position then sees the same manifold.
void MendMesh(Mesh& mesh, const Context& context);

// What keeps a mesh from being a closed, oriented manifold.
struct MeshFaults {
  size_t not_finite = 0;
  size_t coincident_vertices = 0;
  size_t flat_triangles = 0;
  size_t unpaired_edges = 0;  // Not used exactly once in each direction.
  bool inside_out = false;

  bool operator==(const MeshFaults&) const = default;
};

MeshFaults FindFaults(const Mesh& mesh);

// The vertices, joined along the triangles.
DisjointSets ConnectedParts(const Mesh& mesh, const Context& context = Context());

// The number of connected parts.
size_t CountParts(const Mesh& mesh);

}  // namespace lithogen
