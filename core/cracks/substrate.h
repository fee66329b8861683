#pragma once

#include "core/base/random.h"
#include "core/geometry/mesh.h"

namespace lithogen::cracks {

// A point on a substrate.
struct SubstratePoint {
  Vec3 position, normal = kUp;
  uint32_t triangle = 0;
};

// The surface on which cracks grow: a level square, which may wrap around, or a mesh.
class Substrate {
 public:
  Substrate(float size, bool wraps);
  explicit Substrate(Mesh mesh);

  bool is_flat() const { return mesh_.triangles.empty(); }
  const Mesh& mesh() const { return mesh_; }
  const Box& box() const { return box_; }
  float area() const { return area_; }
  // The side of the square if it wraps, or 0.
  float period() const { return period_; }
  // The boundary edges.
  const std::vector<std::array<SubstratePoint, 2>>& rim() const { return rim_; }

  // Returns a random point, for stratified sampling. As `fraction` goes from 0 to 1, the point
  // sweeps the area evenly, in strips about `strip` wide.
  SubstratePoint Sample(double fraction, float strip, Random& random) const;
  SubstratePoint Nearest(Vec3 p) const;
  // Moves `point` along a geodesic, and parallel-transports `direction` with it. Returns false if
  // it reaches a boundary edge.
  bool Walk(SubstratePoint& point, Vec3& direction, float distance) const;
  // Returns the principal direction of least curvature, measured within `reach` of a point. Its
  // length is the amount by which the curvature across it is greater, in radians a metre, which is
  // zero on a plane or a sphere.
  Vec3 MinCurvatureDirection(const SubstratePoint& point, float reach) const;

  // Returns the shortest vector from one point to another, which may cross the edge of a square
  // that wraps.
  Vec3 ShortestOffset(Vec3 from, Vec3 to) const { return Wrapped(to - from); }
  Vec3 Wrapped(Vec3 p) const {
    if (period_ == 0) return p;
    const auto wrap = [&](float v) {
      return v >= period_ / 2 ? v - period_ : v < -period_ / 2 ? v + period_ : v;
    };
    return {wrap(p.x), p.y, wrap(p.z)};
  }
  // Calls `add(point, weight)` for the points whose weighted sum makes any smooth function of `p`
  // wrap with the square. Toward the east and the south, the function cross-fades into its values
  // beyond the opposite edge.
  template <typename Add>
  void ForEachPeriodicSample(Vec3 p, const Add& add) const {
    if (period_ == 0) return add(p, 1.0F);
    // The cross-fade starts this fraction of the period from the middle, and ends at the edge.
    constexpr float kFadeStart = 0.3F;
    const float east = SmoothStep(kFadeStart * period_, 0.5F * period_, p.x),
                south = SmoothStep(kFadeStart * period_, 0.5F * period_, p.z);
    for (int i = 0; i < 4; ++i) {
      const float weight = (i % 2 == 0 ? 1 - east : east) * (i / 2 == 0 ? 1 - south : south);
      if (weight > 0) add(p - ToVec3({i % 2, 0, i / 2}) * period_, weight);
    }
  }

 private:
  static constexpr uint32_t kOpen = UINT32_MAX;

  SubstratePoint On(uint32_t triangle, Vec3 p) const { return {p, normals_[triangle], triangle}; }

  Mesh mesh_;
  Box box_;
  float area_ = 0, period_ = 0;
  std::vector<Vec3> normals_;
  std::vector<double> area_before_;
  // The twin of each half-edge: 3 times the adjacent triangle, plus the index of its edge.
  std::vector<std::array<uint32_t, 3>> twins_;
  std::vector<std::array<SubstratePoint, 2>> rim_;
};

}  // namespace lithogen::cracks
