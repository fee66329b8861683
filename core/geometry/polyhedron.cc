#include "core/geometry/polyhedron.h"

namespace lithogen {
namespace {

constexpr size_t kMaxCorners = 120;  // With those of one more cut, their indices fit a byte.

}  // namespace

Polyhedron::Polyhedron(Vec3 center, float half_edge)
    : tolerance_(std::max(5e-4F * half_edge, 2e-6F * MaxComponent(Abs(center)))) {
  for (int c = 0; c < 8; ++c) {
    corners_.push_back(center + (ToVec3({c & 1, c >> 1 & 1, c >> 2}) * 2 - Splat(1)) * half_edge);
  }
  faces_.reserve(16);
  for (int axis = 0; axis < 3; ++axis) {
    const int u = 1 << (axis + 1) % 3, v = 1 << (axis + 2) % 3;
    for (int side = 0; side < 2; ++side) {
      Vec3 normal;
      normal[axis] = side == 0 ? -1 : 1;
      Face face = {Plane::Through(center + normal * half_edge, normal), kUncut, {}};
      for (const int c : {0, u, u + v, v}) face.corners.push_back((side << axis) + c);
      if (side == 0) std::ranges::reverse(face.corners);
      faces_.push_back(std::move(face));
    }
  }
}

void Polyhedron::Cut(Plane plane, int tag) {
  if (corners_.size() > kMaxCorners) return;
  const auto grazes = [&](Vec3 p) { return std::abs(plane.Distance(p)) < tolerance_; };
  while (std::ranges::any_of(corners_, grazes)) plane.offset += tolerance_;

  std::array<float, kMaxCorners> beyond;
  std::array<uint8_t, kMaxCorners> renamed;
  absl::InlinedVector<Vec3, 64> kept;
  for (size_t c = 0; c < corners_.size(); ++c) {
    beyond[c] = plane.Distance(corners_[c]);
    renamed[c] = kept.size();
    if (beyond[c] < 0) kept.push_back(corners_[c]);
  }
  if (kept.size() == corners_.size()) return;

  // The new corner on each cut edge, shared by the edge's two faces.
  const size_t first_new = kept.size();
  absl::InlinedVector<std::pair<int, int>, 16> cut_edges;
  const auto corner_on = [&](int in, int out) -> uint8_t {
    const size_t i = std::ranges::find(cut_edges, std::pair(in, out)) - cut_edges.begin();
    if (i == cut_edges.size()) {
      cut_edges.emplace_back(in, out);
      kept.push_back(Lerp(corners_[in], corners_[out], beyond[in] / (beyond[in] - beyond[out])));
    }
    return first_new + i;
  };
  std::array<uint8_t, 256> next_on_cap = {};
  for (Face& face : faces_) {
    decltype(face.corners) corners;
    int leaves = -1, returns = -1;
    for (size_t i = 0; i < face.corners.size(); ++i) {
      const int a = face.corners[i], b = face.corners[i + 1 < face.corners.size() ? i + 1 : 0];
      if (beyond[a] < 0) corners.push_back(renamed[a]);
      if (beyond[a] < 0 && beyond[b] > 0) corners.push_back(leaves = corner_on(a, b));
      if (beyond[a] > 0 && beyond[b] < 0) corners.push_back(returns = corner_on(b, a));
    }
    if (returns >= 0) next_on_cap[returns] = leaves;
    face.corners = std::move(corners);
  }
  std::erase_if(faces_, [](const Face& face) { return face.corners.empty(); });
  corners_.assign(kept.begin(), kept.end());
  if (cut_edges.empty()) return;

  Face cap = {plane, tag, {static_cast<uint8_t>(first_new)}};
  while (cap.corners.size() < cut_edges.size())
    cap.corners.push_back(next_on_cap[cap.corners.back()]);
  faces_.push_back(std::move(cap));
}

Box Polyhedron::Bounds() const {
  Box box;
  for (const Vec3 p : corners_) box.Add(p);
  return box;
}

Vec3 Polyhedron::Center() const {
  // The centre of mass, from tetrahedra on the first corner.
  Vec3 moment;
  float volume = 0;
  for (const Face& face : faces_) {
    const Vec3 a = corners_[face.corners[0]] - corners_[0];
    for (size_t i = 2; i < face.corners.size(); ++i) {
      const Vec3 b = corners_[face.corners[i - 1]] - corners_[0];
      const Vec3 c = corners_[face.corners[i]] - corners_[0];
      const float part = Dot(a, Cross(b, c));
      moment += (a + b + c) * (part / 4);
      volume += part;
    }
  }
  return volume > 0 ? corners_[0] + moment / volume : Bounds().Center();
}

void Polyhedron::Move(const std::array<Vec3, 3>& from, const std::array<Vec3, 3>& to, Vec3 shift) {
  const auto turn = [&](Vec3 v) {
    return to[0] * Dot(v, from[0]) + to[1] * Dot(v, from[1]) + to[2] * Dot(v, from[2]);
  };
  const Vec3 center = Center();
  for (Vec3& p : corners_) p = center + shift + turn(p - center);
  for (Face& face : faces_) {
    face.plane = Plane::Through(corners_[face.corners[0]], turn(face.plane.normal));
  }
}

Mesh Polyhedron::ToMesh(Vec3 color) const {
  Mesh mesh;
  mesh.positions = corners_;
  mesh.colors.assign(corners_.size(), color);
  mesh.crease_degrees = 20;
  for (const Face& face : faces_) {
    for (size_t i = 2; i < face.corners.size(); ++i) {
      mesh.triangles.push_back({face.corners[0], face.corners[i - 1], face.corners[i]});
    }
  }
  return mesh;
}

}  // namespace lithogen
