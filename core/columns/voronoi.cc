#include "core/columns/voronoi.h"

#include <absl/container/inlined_vector.h>

namespace lithogen::columns {
namespace {

// In diameters: no corner lies further from the axis, and no neighbour twice as far.
constexpr float kWidest = 1.0F;

}  // namespace

std::vector<Joint> FindJoints(const Segment& segment, const CentreLines& lines) {
  const CentreLine& own = lines.lines[segment.line];
  const float from = std::clamp(segment.cold.place, 0.0F, own.length());
  const float to = std::clamp(segment.warm.place, 0.0F, own.length());
  const float middle = (from + to) / 2;
  const Vec3 center = own.At(middle);

  struct Near {
    float squared;
    CentreLines::Node node;
  };
  absl::InlinedVector<Near, 48> nearest;
  const float radius = std::sqrt(Square(2 * kWidest * own.diameter) + Square(segment.Length() / 2));
  lines.grid.ForEachNear(center, radius, [&](uint32_t id, Vec3 p) {
    const Near near = {LengthSquared(p - center), lines.nodes[id]};
    if (near.node.line == segment.line) return;
    auto* known =
        std::ranges::find(nearest, near.node.line, [](const Near& n) { return n.node.line; });
    if (known == nearest.end()) {
      nearest.push_back(near);
    } else if (near.squared < known->squared) {
      *known = near;
    }
  });
  std::ranges::sort(nearest, {}, [](const Near& n) { return std::pair(n.squared, n.node.line); });

  std::vector<Joint> joints;
  joints.reserve(nearest.size());
  for (const Near& near : nearest) {
    // The wall touches the bisector of the two points that are nearest to a point on it.
    const CentreLine& other = lines.lines[near.node.line];
    const auto on_other = [&](Vec3 p) {
      return std::clamp(other.Nearest(p, near.node.place), 0.0F, other.length());
    };
    const Vec3 wall = (center + other.At(on_other(center))) / 2;
    const float place = on_other(wall);
    const Vec3 p = own.At(std::clamp(own.Nearest(wall, middle), from, to)), q = other.At(place);
    // Between columns of two widths, each gets its share.
    const Vec3 between = Lerp(p, q, own.diameter / (own.diameter + other.diameter));
    joints.push_back({Plane::Through(between, Normalize(q - p)), near.node.line, place});
  }
  return joints;
}

Polyhedron MakeCell(const Segment& segment, const CentreLine& line,
                    const std::vector<Joint>& joints, float gap) {
  const Vec3 center = line.At(segment.Middle()), axis = line.Tangent(segment.Middle());
  Polyhedron cell(center, segment.Length() / 2 + 2 * kWidest * line.diameter);
  const auto cut = [&](Plane plane, float opening, int tag) {
    cell.Cut({plane.normal, plane.offset - opening / 2}, tag);
  };
  cut(Plane::Through(line.At(segment.cold.place), -segment.cold.normal),
      segment.cold.open ? gap : 0, kColdEnd);
  cut(Plane::Through(line.At(segment.warm.place), segment.warm.normal), segment.warm.open ? gap : 0,
      kWarmEnd);
  for (size_t j = 0; j < joints.size(); ++j) cut(joints[j].plane, gap, static_cast<int>(j));

  constexpr float kSin60 = 0.866F;
  const Vec3 u = Perpendicular(axis), v = Cross(axis, u);
  for (const Vec3 side : {u, u * 0.5F + v * kSin60, u * 0.5F - v * kSin60}) {
    for (const Vec3 normal : {side, -side}) {
      cut(Plane::Through(center + normal * (kWidest * line.diameter), normal), 0, kFreeSide);
    }
  }
  return cell;
}

}  // namespace lithogen::columns
