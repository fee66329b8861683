#pragma once

#include "core/cracks/growth.h"
#include "core/cracks/sheet.h"
#include "core/geometry/sparse_field.h"

namespace lithogen::cracks {

// The fractures of a solid, as a tree: each parts a piece that the ones above it leave.
class Breakage {
 public:
  // Each time the largest piece breaks, across its length. The solid lies within `box`, and its
  // pieces are to be about `width` metres wide.
  Breakage(const SparseField& solid, const Box& box, float width, const Parameters& parameters,
           Random random, const Context& context);

  // Calls `visit(sheet, distance)` for each fracture around the piece at `p`. Returns that piece.
  template <typename Visit>
  uint32_t ForEachWall(Vec3 p, const Visit& visit) const {
    uint32_t node = 0;
    while (nodes_[node].children != 0) {
      const float distance = nodes_[node].sheet.Distance(p);
      visit(nodes_[node].sheet, distance);
      node = nodes_[node].children + (distance < 0 ? 0 : 1);
    }
    return node;
  }

  // The distance to the nearest of them.
  float Clearance(Vec3 p) const {
    float least = kInfinity;
    ForEachWall(p,
                [&](const Sheet&, float distance) { least = std::min(least, std::abs(distance)); });
    return least;
  }

 private:
  struct Node {
    Sheet sheet;
    uint32_t children = 0;  // The first of two, or 0 for a piece.
  };

  std::vector<Node> nodes_;
};

}  // namespace lithogen::cracks
