#pragma once

#include <span>
#include <vector>

#include "core/base/context.h"
#include "core/geometry/mesh.h"

namespace lithogen {

// Finds self-intersections. The broad phase is a grid of vertical columns with sweep and prune
// along y; the narrow phase is an edge-triangle test with orientation predicates.
//
// Which pairs are tested: those with no shared vertex, or those with one too.
enum class Pairs { kDisjoint, kAll };

// The sorted indices of the triangles that intersect another. Degenerate ones are skipped.
std::vector<uint32_t> FindSelfIntersections(const Mesh& mesh, Pairs pairs, const Context& context);

// The same as pairs: elements 2i and 2i + 1 intersect.
std::vector<uint32_t> FindIntersectingPairs(const Mesh& mesh, Pairs pairs, const Context& context);

// Like FindSelfIntersections, but tests only the triangles `among`, which has no duplicates.
std::vector<uint32_t> FindSelfIntersectionsAmong(const Mesh& mesh, std::span<const uint32_t> among,
                                                 Pairs pairs, const Context& context);

std::vector<uint32_t> AllTriangles(const Mesh& mesh);

}  // namespace lithogen
