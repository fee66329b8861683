#pragma once

#include <functional>
#include <span>
#include <vector>

#include "core/base/context.h"
#include "core/base/mesh.h"

namespace lithogen {

using Edge = std::array<uint32_t, 2>;

struct BisectionRules {
  // Whether an edge is too long. It is called from many threads, with the lower index first.
  std::function<bool(Edge)> should_split;
  // Must append a vertex for each of the edges, in order, to the mesh and to any other attributes.
  std::function<void(std::span<const Edge>)> add_vertices;
};

// Adaptive refinement by edge bisection (red-green refinement). Each round splits every long edge
// of the `active` triangles, and their neighbours with them, so a closed mesh stays closed across
// any change of size. `active` has an entry for each triangle, or is empty for all.
// A triangle's children take its place in the list.
void Bisect(Mesh& mesh, std::vector<uint8_t>& active, const BisectionRules& rules,
            const Context& context);

// Renumbers the vertices in the order in which the triangles use them, which restores locality
// after Bisect. Returns the former index of each.
std::vector<uint32_t> RenumberByFirstUse(Mesh& mesh);

}  // namespace lithogen
