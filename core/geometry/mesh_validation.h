#pragma once

#include <cstddef>

#include "core/base/context.h"
#include "core/geometry/disjoint_sets.h"
#include "core/geometry/mesh.h"

namespace lithogen {

// Perturbs vertices by a few ULPs until none coincide and no triangle is degenerate. A program that
// welds by position then sees the same manifold.
void FixDegeneracies(Mesh& mesh, const Context& context);

// What keeps a mesh from being a closed, oriented manifold.
struct MeshDefects {
  size_t not_finite = 0;
  size_t coincident_vertices = 0;
  size_t flat_triangles = 0;
  size_t unpaired_edges = 0;  // Not used exactly once in each direction.
  bool inside_out = false;

  bool operator==(const MeshDefects&) const = default;
};

MeshDefects FindDefects(const Mesh& mesh);

// The connected components of the vertices.
DisjointSets ConnectedComponents(const Mesh& mesh, const Context& context = Context());

// The number of connected parts.
size_t CountComponents(const Mesh& mesh);

}  // namespace lithogen
