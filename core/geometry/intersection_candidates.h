#pragma once

#include "core/base/context.h"
#include "core/geometry/mesh.h"

// Culls the triangles that a search for self-intersections must test.
namespace lithogen {

inline Box BoxOf(const Mesh& mesh, uint32_t triangle) {
  const Triangle& t = mesh.triangles[triangle];
  const Vec3 a = mesh.positions[t[0]], b = mesh.positions[t[1]], c = mesh.positions[t[2]];
  return {Min(Min(a, b), c), Max(Max(a, b), c)};
}

// The triangles near which the surface folds or faces itself. Elsewhere it is a heightfield over
// some plane, and cannot intersect itself. This holds for an isosurface that has been displaced a
// little.
std::vector<uint32_t> FindIntersectionCandidates(const Mesh& mesh, const Context& context);

// The triangles `changed`, and at least those of `among` within `edges` typical edge lengths of
// one. `among` and the result are sorted.
std::vector<uint32_t> FindNearbyTriangles(const Mesh& mesh, std::span<const uint32_t> changed,
                                          float edges, std::span<const uint32_t> among,
                                          const Context& context);

}  // namespace lithogen
