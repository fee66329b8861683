#pragma once

#include "core/base/random.h"
#include "core/geometry/mesh.h"

namespace lithogen::cracks {

// A point of a substrate.
struct Spot {
  Vec3 position, normal = kUp;
  uint32_t triangle = 0;
};

// What tips walk on: a level square, which may wrap around, or a mesh.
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
  // Its open edges.
  const std::vector<std::array<Spot, 2>>& rim() const { return rim_; }

  // A random point. As `share` goes from 0 to 1 it sweeps the area evenly, in strips about `strip`
  // wide.
  Spot Sample(double share, float strip, Random& random) const;
  Spot Nearest(Vec3 p) const;
  // Goes straight on along the surface, and turns `direction` with it. Returns false at an open
  // edge.
  bool Walk(Spot& spot, Vec3& direction, float distance) const;
  // The line along which the surface bends least within `reach` of a spot. Its length is how much
  // more the surface bends across it, in radians a metre: none on a plane or a ball.
  Vec3 Straightest(const Spot& spot, float reach) const;

  // The shortest way from one point to another.
  Vec3 Between(Vec3 from, Vec3 to) const { return Wrapped(to - from); }
  Vec3 Wrapped(Vec3 p) const {
    if (period_ == 0) return p;
    const auto wrap = [&](float v) {
      return v >= period_ / 2 ? v - period_ : v < -period_ / 2 ? v + period_ : v;
    };
    return {wrap(p.x), p.y, wrap(p.z)};
  }
  // Calls `add(point, weight)` for the points whose mix stands for `p`, so that anything smooth
  // wraps with the square: toward the east and the south, it fades into what lies beyond the
  // opposite edge.
  template <typename Add>
  void Unwrap(Vec3 p, const Add& add) const {
    if (period_ == 0) return add(p, 1.0F);
    const float east = SmoothStep(0.3F * period_, 0.5F * period_, p.x),
                south = SmoothStep(0.3F * period_, 0.5F * period_, p.z);
    for (int i = 0; i < 4; ++i) {
      const float weight = (i % 2 == 0 ? 1 - east : east) * (i / 2 == 0 ? 1 - south : south);
      if (weight > 0) add(p - ToVec3({i % 2, 0, i / 2}) * period_, weight);
    }
  }

 private:
  static constexpr uint32_t kOpen = UINT32_MAX;

  Spot On(uint32_t triangle, Vec3 p) const { return {p, normals_[triangle], triangle}; }

  Mesh mesh_;
  Box box_;
  float area_ = 0, period_ = 0;
  std::vector<Vec3> normals_;
  std::vector<double> area_before_;
  std::vector<std::array<uint32_t, 3>>
      across_;  // For each edge: 3 times the next triangle, plus its edge.
  std::vector<std::array<Spot, 2>> rim_;
};

}  // namespace lithogen::cracks
