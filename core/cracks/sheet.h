#pragma once

#include <functional>
#include <vector>

#include "core/base/context.h"
#include "core/base/vec.h"

namespace lithogen::cracks {

// One fracture in a solid. Its front spreads from a flaw, and each point of the front is steered
// as a crack's tip is, so it leaves a curved sheet with plumes that fan out from the flaw.
class Sheet {
 public:
  // Lengths are in metres.
  struct Recipe {
    Vec3 flaw, normal;  // Where it starts, and across which unit vector.
    float radius = 0;   // How far it must spread to part the piece.
    float width = 0;    // Of that piece.
    float grain = 0;    // The width of what deflects the front.
    float spacing = 0;  // The finest detail that is of use.
    // The strengths of the forces, which are usually near 1.
    float bending = 0, roughness = 0, perpendicular = 0;
    uint32_t seed = 0;
  };
  // Whether a point is in the piece that breaks.
  using Piece = std::function<bool(Vec3)>;

  Sheet() = default;
  Sheet(const Recipe& recipe, const Piece& piece, const Context& context);

  // About the distance from it; positive on the side of the recipe's normal.
  float Distance(Vec3 p) const {
    const Node node = Under(p);
    return (Dot(p - flaw_, normal_) - node.height) * node.cosine;
  }
  // The point at this `Distance` that lies over or under `p`.
  Vec3 Moved(Vec3 p, float distance) const {
    const Node node = Under(p);
    return p + normal_ * (node.height + distance / node.cosine - Dot(p - flaw_, normal_));
  }

 private:
  // Of a square lattice in the plane that it started in.
  struct Node {
    float height = 0;
    float cosine = 1;  // Of the tilt from that plane.
  };
  // A point of the front. Its slope is along its way from the flaw.
  struct Tip {
    float height = 0, slope = 0;
  };

  size_t Index(int column, int row) const {
    return static_cast<size_t>(row + rings_) * (2 * rings_ + 1) + column + rings_;
  }
  Node Under(Vec3 p) const;
  Tip Step(Tip tip, Vec3 offset, float length, const Recipe& recipe, const Piece& piece) const;
  void MeasureTilts();

  Vec3 flaw_, normal_, across_, along_;
  float spacing_ = 1;
  int rings_ = 0;
  std::vector<Node> nodes_;
};

}  // namespace lithogen::cracks
