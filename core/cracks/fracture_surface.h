#pragma once

#include <functional>
#include <vector>

#include "core/base/context.h"
#include "core/base/vec.h"

namespace lithogen::cracks {

// One fracture in a solid, stored as a heightfield over its starting plane. Its front spreads from
// a flaw, and each point of the front is steered like a crack's tip. That leaves a curved surface
// with plumose markings that fan out from the flaw.
class FractureSurface {
 public:
  // Lengths are in metres.
  struct Params {
    Vec3 flaw, normal;  // The fracture's origin, and the unit normal of its starting plane.
    float radius = 0;   // The distance that the front must spread to split the piece.
    float width = 0;    // The width of that piece.
    float grain = 0;    // The size of the grains that deflect the front.
    float spacing = 0;  // The finest useful grid spacing.
    // The strengths of the forces, which are usually near 1.
    float bending = 0, roughness = 0, perpendicular = 0;
    uint32_t seed = 0;
  };
  // Returns whether a point is inside the piece that breaks.
  using InsideTest = std::function<bool(Vec3)>;

  FractureSurface() = default;
  FractureSurface(const Params& params, const InsideTest& is_inside, const Context& context);

  // Returns the approximate signed distance, which is positive on the side of `Params::normal`.
  float Distance(Vec3 p) const {
    const Node node = Interpolate(p);
    return (Dot(p - flaw_, normal_) - node.height) * node.cosine;
  }
  // Returns `p`, moved along the plane's normal to this signed distance from the surface.
  Vec3 ProjectTo(Vec3 p, float distance) const {
    const Node node = Interpolate(p);
    return p + normal_ * (node.height + distance / node.cosine - Dot(p - flaw_, normal_));
  }

 private:
  // A node of a square grid in the starting plane.
  struct Node {
    float height = 0;
    float cosine = 1;  // The cosine of the surface's tilt from that plane.
  };
  // A point of the front. Its slope is measured in the direction away from the flaw.
  struct FrontPoint {
    float height = 0, slope = 0;
  };

  size_t Index(int column, int row) const {
    return static_cast<size_t>(row + rings_) * (2 * rings_ + 1) + column + rings_;
  }
  Node Interpolate(Vec3 p) const;
  FrontPoint Step(FrontPoint point, Vec3 offset, float length, const Params& params,
                  const InsideTest& is_inside) const;
  void MeasureTilts();

  Vec3 flaw_, normal_, across_, along_;
  float spacing_ = 1;
  int rings_ = 0;
  std::vector<Node> nodes_;
};

}  // namespace lithogen::cracks
