#pragma once

#include "core/cracks/fabric.h"
#include "core/cracks/fracture_surface.h"
#include "core/cracks/growth.h"
#include "core/geometry/sparse_sdf.h"

namespace lithogen::cracks {

// The fractures of a solid, as a BSP tree with curved splitting surfaces. Each fracture splits one
// of the pieces that its ancestors leave.
class FractureTree {
 public:
  // Builds the tree by repeatedly breaking the largest piece across its longest axis. The solid
  // lies within `box`, and its pieces will be about `width` metres wide.
  FractureTree(const SparseSdf& solid, const Box& box, float width, const Parameters& parameters,
               const Fabric& fabric, Random random, const Context& context);

  // Calls `visit(surface, signed distance)` for each fracture that bounds the piece at `p`. Returns
  // the index of that piece.
  template <typename Visit>
  uint32_t ForEachWall(Vec3 p, const Visit& visit) const {
    uint32_t node = 0;
    while (nodes_[node].children != 0) {
      const float distance = nodes_[node].surface.Distance(p);
      visit(nodes_[node].surface, distance);
      node = nodes_[node].children + (distance < 0 ? 0 : 1);
    }
    return node;
  }

  size_t piece_count() const { return piece_count_; }

  // Returns the distance from `p` to the nearest fracture that bounds its piece.
  float Clearance(Vec3 p) const {
    float least = kInfinity;
    ForEachWall(p, [&](const FractureSurface&, float distance) {
      least = std::min(least, std::abs(distance));
    });
    return least;
  }

 private:
  struct Node {
    FractureSurface surface;
    uint32_t children = 0;  // The index of the first of two children, or 0 for a leaf.
  };

  std::vector<Node> nodes_;
  size_t piece_count_ = 0;
};

}  // namespace lithogen::cracks
