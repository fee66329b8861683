#include "core/geometry/tube.h"

namespace lithogen {

Vec3 Spoke(int side, int sides) {
  const float angle = 2 * kPi * static_cast<float>(side) / static_cast<float>(sides);
  return {std::cos(angle), 0, std::sin(angle)};
}

int ThinOutRings(int sides, float tolerance, std::vector<Vec3>& positions) {
  constexpr int kMinSides = 4, kMaxRun = 8;
  const int rings = static_cast<int>(positions.size() - 2) / sides;
  const auto at = [&](int ring, int side) { return positions[ring * sides + side]; };
  // A polygon of n sides lies r (1 - cos(pi / n)) within its circle, and half of that on average.
  float radius = 0;
  for (int ring = 0; ring < rings; ++ring)
    radius += Length(at(ring, 0) - at(ring, sides / 2)) / static_cast<float>(2 * rings);
  const int kept_sides =
      std::min(std::max(Floor(kPi / 2 * std::sqrt(radius / tolerance)) + 1, kMinSides), sides);
  const auto spans = [&](int from, int to) {
    for (int ring = from + 1; ring < to; ++ring) {
      for (int side = 0; side < sides; side += 2) {
        const Vec3 way = Normalize(at(to, side) - at(from, side));
        if (LengthSquared(Cross(way, at(ring, side) - at(from, side))) > Square(tolerance))
          return false;
      }
    }
    return true;
  };
  std::vector<Vec3> kept;
  for (int ring = 0, last = 0; ring < rings; ++ring) {
    if (ring > 0 && ring + 1 < rings && ring - last < kMaxRun && spans(last, ring + 1)) continue;
    last = ring;
    for (int side = 0; side < kept_sides; ++side) {
      const int place = side * sides;
      kept.push_back(Lerp(at(ring, place / kept_sides), at(ring, (place / kept_sides + 1) % sides),
                          static_cast<float>(place % kept_sides) / static_cast<float>(kept_sides)));
    }
  }
  kept.insert(kept.end(), positions.end() - 2, positions.end());
  positions = std::move(kept);
  return kept_sides;
}

void JoinRings(int sides, Mesh& mesh) {
  const int rings = static_cast<int>(mesh.positions.size() - 2) / sides;
  // Ring -1 is the first pole, and `rings` the second.
  const auto add = [&](std::array<std::array<int, 2>, 3> corners) {
    Triangle& triangle = mesh.triangles.emplace_back();
    for (int i = 0; i < 3; ++i) {
      const auto [ring, side] = corners[i];
      triangle[i] = ring < 0        ? rings * sides
                    : ring == rings ? rings * sides + 1
                                    : ring * sides + side % sides;
      mesh.uvs.push_back({static_cast<float>(side) / static_cast<float>(sides),
                          static_cast<float>(ring + 1) / static_cast<float>(rings + 1)});
    }
  };
  for (int ring = -1; ring < rings; ++ring) {
    for (int side = 0; side < sides; ++side) {
      if (ring >= 0) add({{{ring, side}, {ring + 1, side}, {ring, side + 1}}});
      if (ring + 1 < rings) add({{{ring, side + 1}, {ring + 1, side}, {ring + 1, side + 1}}});
    }
  }
  if (Volume(mesh) > 0) return;
  for (size_t t = 0; t < mesh.triangles.size(); ++t) {
    std::swap(mesh.triangles[t][1], mesh.triangles[t][2]);
    std::swap(mesh.uvs[3 * t + 1], mesh.uvs[3 * t + 2]);
  }
}

}  // namespace lithogen
