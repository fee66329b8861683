#include "core/cracks/substrate.h"

#include <absl/container/flat_hash_map.h>

namespace lithogen::cracks {

Substrate::Substrate(float size, bool wraps)
    : box_(Box::Standing(size, 0, size)), area_(size * size), period_(wraps ? size : 0) {
  const float h = size / 2;
  const std::array<Vec3, 4> corners = {{{-h, 0, -h}, {-h, 0, h}, {h, 0, h}, {h, 0, -h}}};
  for (int i = 0; i < 4 && !wraps; ++i)
    rim_.push_back({Spot{corners[i]}, Spot{corners[(i + 1) % 4]}});
}

Substrate::Substrate(Mesh mesh)
    : mesh_(std::move(mesh)),
      box_(Bounds(mesh_)),
      across_(mesh_.triangles.size(), {kOpen, kOpen, kOpen}) {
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
      across_[t][i] = other->second;
      across_[other->second / 3][other->second % 3] = 3 * t + i;
      waiting.erase(other);
    }
  }
  area_ = static_cast<float>(area);
  for (uint32_t edge = 0; edge < 3 * across_.size(); ++edge) {
    const uint32_t t = edge / 3;
    if (across_[t][edge % 3] != kOpen) continue;
    rim_.push_back({On(t, mesh_.positions[mesh_.triangles[t][edge % 3]]),
                    On(t, mesh_.positions[mesh_.triangles[t][(edge + 1) % 3]])});
  }
}

Spot Substrate::Sample(double share, float strip, Random& random) const {
  share -= std::floor(share);
  if (is_flat()) {
    const double strips = std::ceil(box_.Size().x / strip), row = std::floor(share * strips);
    const Vec3 unit = {static_cast<float>(share * strips - row), 0,
                       static_cast<float>((row + random.Uniform()) / strips)};
    return {box_.low + (unit * 0.9998F + Splat(0.0001F)) * box_.Size()};
  }
  const uint32_t t =
      std::ranges::upper_bound(area_before_, share * area_) - area_before_.begin() - 1;
  const auto corner = [&](int i) { return mesh_.positions[mesh_.triangles[t][i]]; };
  const Vec3 on_edge = Lerp(corner(1), corner(2), random.Uniform(0.001F, 0.999F));
  return On(t, Lerp(corner(0), on_edge, std::sqrt(random.Uniform(0.001F, 0.999F))));
}

Spot Substrate::Nearest(Vec3 p) const {
  if (is_flat()) return {Min(Max(p, box_.low * 0.98F), box_.high * 0.98F)};
  Spot best = {Splat(kInfinity)};
  for (uint32_t t = 0; t < mesh_.triangles.size(); ++t) {
    Vec3 middle;
    for (const uint32_t v : mesh_.triangles[t]) middle += mesh_.positions[v] / 3;
    if (LengthSquared(middle - p) < LengthSquared(best.position - p)) best = On(t, middle);
  }
  return best;
}

// The shape operator comes from how the normal turns over short walks. So it needs no smooth mesh,
// and the two sides of a thin wall stay apart.
Vec3 Substrate::Straightest(const Spot& spot, float reach) const {
  if (is_flat()) return {};
  const Vec3 u = Perpendicular(spot.normal), v = Cross(spot.normal, u);
  const auto turn = [&](Vec3 way) {
    Spot ahead = spot, behind = spot;
    Vec3 back = -way;
    Walk(ahead, way, reach);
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

bool Substrate::Walk(Spot& spot, Vec3& direction, float distance) const {
  if (is_flat()) {
    spot.position = Wrapped(spot.position + direction * distance);
    return box_.Contains(spot.position);
  }
  constexpr int kMostCrossings = 4096;
  for (int crossing = 0, entry = -1; crossing < kMostCrossings; ++crossing) {
    const Triangle& t = mesh_.triangles[spot.triangle];
    float reach = distance;
    int exit = -1;
    for (int i = 0; i < 3; ++i) {
      const Vec3 start = mesh_.positions[t[i]],
                 outward = Cross(mesh_.positions[t[(i + 1) % 3]] - start, spot.normal);
      const float approach = Dot(direction, outward);
      if (i == entry || approach <= 0 || Dot(start - spot.position, outward) >= reach * approach)
        continue;
      reach = std::max(Dot(start - spot.position, outward) / approach, 0.0F);
      exit = i;
    }
    spot.position += direction * reach;
    distance -= reach;
    if (exit < 0) return true;
    const uint32_t next = across_[spot.triangle][exit];
    if (next == kOpen) return false;
    // Unfolded about their edge, the two triangles are flat, and the way is straight.
    spot = On(next / 3, spot.position);
    entry = static_cast<int>(next % 3);
    const Triangle& u = mesh_.triangles[spot.triangle];
    const Vec3 edge = Normalize(mesh_.positions[u[(entry + 1) % 3]] - mesh_.positions[u[entry]]);
    const float along = Dot(direction, edge);
    direction = Normalize(edge * along +
                          Cross(spot.normal, edge) * std::sqrt(std::max(1 - along * along, 1e-6F)));
  }
  return false;
}

}  // namespace lithogen::cracks
