#include "core/speleothems/formation.h"

#include <numeric>

namespace lithogen::speleothems {

float Formation::MeanRadius(int ring) const {
  const auto first = radii.begin() + ptrdiff_t{ring} * sides;
  return std::accumulate(first, first + sides, 0.0F) / static_cast<float>(sides);
}

Mesh ToMesh(const Formation& formation, int first_ring, float tolerance) {
  const Formation& f = formation;
  std::vector<Vec3> spokes(f.sides);
  for (int side = 0; side < f.sides; ++side) spokes[side] = Spoke(side, f.sides);
  Mesh mesh;
  for (int ring = first_ring; ring < f.rings(); ++ring) {
    for (int side = 0; side < f.sides; ++side)
      mesh.positions.push_back(f.root + f.axis[ring] + spokes[side] * f.Radius(ring, side));
  }
  const Vec3 onward = kUp * f.sense;
  for (int ring = 1; ring <= f.tip_rings; ++ring) {
    // Around the shoulder, then in across the top.
    constexpr float kShoulderShare = 0.65F;
    const float t = static_cast<float>(ring) / static_cast<float>(f.tip_rings + 1);
    const float angle = std::min(t / kShoulderShare, 1.0F) * kPi / 2;
    const float inward = std::min((1 - t) / (1 - kShoulderShare), 1.0F);
    for (int side = 0; side < f.sides; ++side) {
      const float radius =
          (f.Radius(f.rings() - 1, side) - f.shoulder * (1 - std::cos(angle))) * inward;
      mesh.positions.push_back(f.Tip() + spokes[side] * radius -
                               onward * (f.shoulder * (1 - std::sin(angle)) + f.Hollow(radius)));
    }
  }
  mesh.positions.push_back(f.root + f.axis[first_ring]);
  mesh.positions.push_back(f.Tip() - onward * f.cup);
  JoinRings(tolerance > 0 ? ThinOutRings(f.sides, tolerance, mesh.positions) : f.sides, mesh);
  return mesh;
}

}  // namespace lithogen::speleothems
