#include "core/cracks/substrate.h"

#include <absl/container/flat_hash_map.h>

namespace lithogen::cracks {

Substrate::Substrate(float size, bool wraps)
    : box_(Box::Standing(size, 0, size)), area_(size * size), period_(wraps ? size : 0) {
  const float h = size / 2;
  const std::array<Vec3, 4> corners = {{{-h, 0, -h}, {-h, 0, h}, {h, 0, h}, {h, 0, -h}}};
  for (int i = 0; i < 4 && !wraps; ++i)
    rim_.push_back({SubstratePoint{corners[i]}, SubstratePoint{corners[(i + 1) % 4]}});
}

Substrate::Substrate(Mesh mesh)
    : mesh_(std::move(mesh)),
      box_(Bounds(mesh_)),
      twins_(mesh_.triangles.size(), {kOpen, kOpen, kOpen}) {
  absl::flat_hash_map<std::pair<uint32_t, uint32_t>, uint32_t> waiting;
  double area = 0;
  for (uint32_t t = 0; t < mesh_.triangles.size(); ++t) {
    const Triangle& triangle = mesh_.triangles[t];
    normals_.push_back(Normalize(mesh_.AreaNormal(triangle)));
    area_before_.push_back(area);
    area += Length(mesh_.AreaNormal(triangle)) / 2;
    for (uint32_t i = 0; i < 3; ++i) {
      const auto [other, added] =
          waiting.try_emplace(std::minmax(triangle[i], triangle[(i + 1) % 3]), 3 * t + i);
      if (added) continue;
      twins_[t][i] = other->second;
      twins_[other->second / 3][other->second % 3] = 3 * t + i;
      waiting.erase(other);
    }
  }
  area_ = static_cast<float>(area);
  for (uint32_t edge = 0; edge < 3 * twins_.size(); ++edge) {
    const uint32_t t = edge / 3;
    if (twins_[t][edge % 3] != kOpen) continue;
    rim_.push_back({On(t, mesh_.positions[mesh_.triangles[t][edge % 3]]),
                    On(t, mesh_.positions[mesh_.triangles[t][(edge + 1) % 3]])});
  }
}

SubstratePoint Substrate::Sample(double fraction, float strip, Random& random) const {
  // These keep a sample strictly inside the square, or inside its triangle.
  constexpr float kInsetScale = 0.9998F, kInset = 0.0001F, kMinWeight = 0.001F, kMaxWeight = 0.999F;
  fraction -= std::floor(fraction);
  if (is_flat()) {
    const double strips = std::ceil(box_.Size().x / strip), row = std::floor(fraction * strips);
    const Vec3 unit = {static_cast<float>(fraction * strips - row), 0,
                       static_cast<float>((row + random.Uniform()) / strips)};
    return {box_.low + (unit * kInsetScale + Splat(kInset)) * box_.Size()};
  }
  const uint32_t t =
      std::ranges::upper_bound(area_before_, fraction * area_) - area_before_.begin() - 1;
  const auto corner = [&](int i) { return mesh_.positions[mesh_.triangles[t][i]]; };
  const Vec3 on_edge = Lerp(corner(1), corner(2), random.Uniform(kMinWeight, kMaxWeight));
  return On(t, Lerp(corner(0), on_edge, std::sqrt(random.Uniform(kMinWeight, kMaxWeight))));
}

SubstratePoint Substrate::Nearest(Vec3 p) const {
  // On a square, the result stays within this fraction of the extent, clear of the rim.
  constexpr float kInnerExtent = 0.98F;
  if (is_flat()) return {Min(Max(p, box_.low * kInnerExtent), box_.high * kInnerExtent)};
  SubstratePoint best = {Splat(kInfinity)};
  for (uint32_t t = 0; t < mesh_.triangles.size(); ++t) {
    Vec3 middle;
    for (const uint32_t v : mesh_.triangles[t]) middle += mesh_.positions[v] / 3;
    if (LengthSquared(middle - p) < LengthSquared(best.position - p)) best = On(t, middle);
  }
  return best;
}

// The shape operator is estimated from how the normal turns over short geodesics. So the mesh need
// not be smooth, and the two sides of a thin wall do not affect each other.
Vec3 Substrate::MinCurvatureDirection(const SubstratePoint& point, float reach) const {
  if (is_flat()) return {};
  const Vec3 u = Perpendicular(point.normal), v = Cross(point.normal, u);
  const auto turn = [&](Vec3 direction) {
    SubstratePoint ahead = point, behind = point;
    Vec3 back = -direction;
    Walk(ahead, direction, reach);
    Walk(behind, back, reach);
    return (ahead.normal - behind.normal) / (2 * reach);
  };
  const Vec3 along_u = turn(u), along_v = turn(v);
  const float a = Dot(along_u, u), c = Dot(along_v, v), b = (Dot(along_u, v) + Dot(along_v, u)) / 2;
  // The principal curvatures are `mean` plus and minus `spread`, and the greater lies at `angle`.
  const float mean = (a + c) / 2, spread = std::hypot((a - c) / 2, b);
  const float angle = std::atan2(2 * b, a - c) / 2 + (mean > 0 ? kPi / 2 : 0);
  return (u * std::cos(angle) + v * std::sin(angle)) * (2 * std::min(spread, std::abs(mean)));
}

bool Substrate::Walk(SubstratePoint& point, Vec3& direction, float distance) const {
  if (is_flat()) {
    point.position = Wrapped(point.position + direction * distance);
    return box_.Contains(point.position);
  }
  constexpr int kMaxCrossings = 4096;
  for (int crossing = 0, entry = -1; crossing < kMaxCrossings; ++crossing) {
    const Triangle& t = mesh_.triangles[point.triangle];
    float reach = distance;
    int exit = -1;
    for (int i = 0; i < 3; ++i) {
      const Vec3 start = mesh_.positions[t[i]],
                 outward = Cross(mesh_.positions[t[(i + 1) % 3]] - start, point.normal);
      const float approach = Dot(direction, outward);
      if (i == entry || approach <= 0 || Dot(start - point.position, outward) >= reach * approach)
        continue;
      reach = std::max(Dot(start - point.position, outward) / approach, 0.0F);
      exit = i;
    }
    point.position += direction * reach;
    distance -= reach;
    if (exit < 0) return true;
    const uint32_t next = twins_[point.triangle][exit];
    if (next == kOpen) return false;
    // When the two triangles are unfolded about their shared edge, the geodesic is a straight line.
    point = On(next / 3, point.position);
    entry = static_cast<int>(next % 3);
    const Triangle& u = mesh_.triangles[point.triangle];
    const Vec3 edge = Normalize(mesh_.positions[u[(entry + 1) % 3]] - mesh_.positions[u[entry]]);
    const float along = Dot(direction, edge);
    direction = Normalize(edge * along + Cross(point.normal, edge) *
                                             std::sqrt(std::max(1 - along * along, 1e-6F)));
  }
  return false;
}

}  // namespace lithogen::cracks
