#pragma once

#include <vector>
#include "core/base/random.h"
#include "core/geometry/tube.h"

namespace lithogen::speleothems {

// What sets one formation apart from the others. Lengths are in metres.
struct FormationSpec {
  Vec3 root;
  float length = 0;
  float radius = 0;
  int sides = 0, rings = 0;
  float stain = 0;
  float wander = 1;  // Multiplies `drift`.
  Vec3 lean = {};    // How far it moves out from what it sprouts from.
  // From 0 to 1: tiers of vertical ribs, where the water runs in sheets.
  float ribs = 0;
  float straw_length = 0;  // Of a stalactite.
  float tip_radius = 0;    // Of a stalactite; 0 is that of a straw.
  float cup = 0;           // Of a stalagmite, from 0 to 1.

  // The table has this many times the sides and the rings. The shape stays the same.
  int side_factor = 1, ring_factor = 1;

  // Sets the sides and rings so that their vertices are about `step` apart.
  FormationSpec& Resolve(float step);
};

// A body of calcite around a nearly plumb axis: the thesis's prism, with a radius at each vertex.
// A place on it is its vertical distance from the root, in metres.
struct Formation {
  static constexpr float kCupRadius = 0.7F;  // In radii of the last ring.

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
  // What it was made from, so that a finer table can be made.
  enum class Kind { kStalactite, kStalagmite, kCanopy } kind = Kind::kStalactite;
  FormationSpec spec = {};
  Random random = Random(0);

  int rings() const { return static_cast<int>(axis.size()); }
  float Step() const { return (length - shoulder) / static_cast<float>(rings() - 1); }
  float Radius(int ring, int side) const { return radii[ring * sides + side]; }
  float MeanRadius(int ring) const;
  Vec3 Tip() const { return root + axis.back() + kUp * (sense * shoulder); }
  float CupRadius() const { return kCupRadius * radii.back(); }
  // How far the cup lowers the tip, `radius` from the axis.
  float Hollow(float radius) const {
    return cup * Square(Larger(1 - Square(radius / CupRadius()), 0));
  }
};

// A closed mesh from `first_ring` to the tip, without colours. The UVs cover the unit square once.
// It leaves out the rings and sides that add less than `tolerance` metres.
Mesh ToMesh(const Formation& formation, int first_ring = 0, float tolerance = 0);

}  // namespace lithogen::speleothems
