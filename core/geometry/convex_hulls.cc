#include "core/geometry/convex_hulls.h"

#include "core/geometry/polyhedron.h"

namespace lithogen {
namespace {

Box BoundsOf(const Mesh& mesh, std::span<const Triangle> group) {
  Box box;
  for (const Triangle& t : group) {
    for (const uint32_t v : t) box.Add(mesh.positions[v]);
  }
  return box;
}

Mesh HullOf(const Mesh& mesh, std::span<const Triangle> group) {
  constexpr float kMargin = 0.004F;  // Of its size. A flat group still has an inside.
  const Box box = BoundsOf(mesh, group);
  const float size = Length(box.Size());
  Polyhedron hull(box.Center(), size);
  for (int i = 0; i < 27; ++i) {
    const Vec3 normal = Normalize(ToVec3({i % 3 - 1, i / 3 % 3 - 1, i / 9 - 1}), {});
    if (normal == Vec3{}) continue;
    float offset = -kInfinity;
    for (const Triangle& t : group) {
      for (const uint32_t v : t) offset = Larger(offset, Dot(normal, mesh.positions[v]));
    }
    hull.Cut({normal, offset + kMargin * size}, i);
  }
  return hull.ToMesh(Splat(1));
}

}  // namespace

std::vector<Mesh> CoverWithConvexHulls(const Mesh& mesh, size_t count) {
  constexpr size_t kMinGroup = 8;
  std::vector<Triangle> triangles = mesh.triangles;
  std::vector<std::span<Triangle>> groups = {triangles};
  const auto extent = [&](std::span<Triangle> group) {
    return group.size() < 2 * kMinGroup ? 0 : MaxComponent(BoundsOf(mesh, group).Size());
  };
  while (groups.size() < count) {
    std::span<Triangle>& largest = *std::ranges::max_element(groups, {}, extent);
    if (extent(largest) == 0) break;
    const Vec3 size = BoundsOf(mesh, largest).Size();
    const int axis = size.x == MaxComponent(size) ? 0 : size.y == MaxComponent(size) ? 1 : 2;
    std::ranges::stable_sort(largest, {}, [&](const Triangle& t) {
      return mesh.positions[t[0]][axis] + mesh.positions[t[1]][axis] + mesh.positions[t[2]][axis];
    });
    const std::span<Triangle> second = largest.subspan(largest.size() / 2);
    largest = largest.first(largest.size() / 2);
    groups.push_back(second);
  }
  std::vector<Mesh> hulls(groups.size());
  std::ranges::transform(groups, hulls.begin(), [&](auto group) { return HullOf(mesh, group); });
  return hulls;
}

}  // namespace lithogen
