#pragma once

#include <functional>

#include "core/base/context.h"
#include "core/geometry/mesh.h"

namespace lithogen {

struct SimplifyOptions {
  bool preserve_colors = true;       // Colour differences add to the error.
  bool avoid_intersections = false;  // It takes a few times as long.
  // Whether the vertex there must stay. Only with this may the mesh be open.
  std::function<bool(Vec3)> is_locked = nullptr;
};

// Simplifies a manifold to at most `budget` triangles, by half-edge collapses in the order
// of their quadric error (Garland and Heckbert, "Surface Simplification Using Quadric Error
// Metrics", 1997). It keeps the topology and flips no triangle, so it can fall short. A vertex of a
// border moves only along it. Returns whether it met the budget.
bool Simplify(Mesh& mesh, size_t budget, const Context& context, SimplifyOptions options = {});

// Collapses edges, the cheapest first, as long as none grows past `max_edge` at its place. Returns
// the former index of each vertex that stays.
std::vector<uint32_t> SimplifyToSize(Mesh& mesh, const std::function<float(Vec3)>& max_edge,
                                     const Context& context);

}  // namespace lithogen
