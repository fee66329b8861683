#pragma once

#include <span>

#include "core/base/context.h"
#include "core/base/mesh.h"

namespace lithogen {

// What may be lost with one vertex.
struct VertexTolerance {
  float distance = 0;   // From the surface, in metres.
  float color = 0;      // As a fraction of the colour around it.
  bool on_cut = false;  // On a side of the box. The border of those vertices stays.
};

// Adaptive meshing of a closed manifold with colours: removes the vertices that add less than their
// tolerance, by half-edge collapses, and makes no edge longer than `max_edge`. It is one greedy
// sweep with memoryless quadrics, which costs a fraction of Simplify. Returns the former index of
// each vertex that stays.
std::vector<uint32_t> RemoveFlatVertices(Mesh& mesh, std::span<const VertexTolerance> tolerances,
                                         float max_edge, const Context& context);

}  // namespace lithogen
