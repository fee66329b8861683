#pragma once

#include <vector>
#include "core/geometry/tube.h"

namespace lithogen::speleothems {

// A body of calcite around a nearly plumb axis: the thesis's prism, with a radius at each vertex.
// A place on it is its vertical distance from the root, in metres.
struct Formation {
  Vec3 root;
  float sense = 1;  // 1 if it stands, -1 if it hangs.
  float length = 0;
  float shoulder = 0;  // The radius of the round edge at its tip.
  float cup = 0;       // Depth of the hollow in its tip.
  float stain = 0;     // From 0 for pure calcite to 1.
  int sides = 0;
  int tip_rings = 1;         // Those that a mesh adds beyond the last of `axis`.
  std::vector<Vec3> axis;    // The middle of each ring, from the root to where the shoulder starts.
  std::vector<float> radii;  // Ring by ring.

  int rings() const { return static_cast<int>(axis.size()); }
  float Step() const { return (length - shoulder) / static_cast<float>(rings() - 1); }
  float Radius(int ring, int side) const { return radii[ring * sides + side]; }
  float MeanRadius(int ring) const;
  Vec3 Tip() const { return root + axis.back() + kUp * (sense * shoulder); }
  float CupRadius() const { return 0.7F * radii.back(); }
  // How far the cup lowers the tip, `radius` from the axis.
  float Hollow(float radius) const {
    return cup * Square(Larger(1 - Square(radius / CupRadius()), 0));
  }
};

// A closed mesh from `first_ring` to the tip, without colours. The UVs cover the unit square once.
Mesh ToMesh(const Formation& formation, int first_ring = 0);

}  // namespace lithogen::speleothems
