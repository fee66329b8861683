#pragma once

#include "core/base/context.h"
#include "core/geometry/mesh.h"

// Narrows down the triangles that a search for crossings must try.
namespace lithogen {

inline Box BoxOf(const Mesh& mesh, uint32_t triangle) {
  const Triangle& t = mesh.triangles[triangle];
  const Vec3 a = mesh.positions[t[0]], b = mesh.positions[t[1]], c = mesh.positions[t[2]];
  return {Min(Min(a, b), c), Max(Max(a, b), c)};
}

// The triangles near which the surface folds, or faces itself. Elsewhere it is a height over some
// plane. A surface that was meshed from one field, and then moved a little, crosses only among
// these.
std::vector<uint32_t> FindFolds(const Mesh& mesh, const Context& context);

// The triangles `changed`, and at least those of `among` that lie within `edges` usual edges of
// one. Both they and `among` are in order.
std::vector<uint32_t> FindAround(const Mesh& mesh, std::span<const uint32_t> changed, float edges,
                                 std::span<const uint32_t> among, const Context& context);

}  // namespace lithogen
