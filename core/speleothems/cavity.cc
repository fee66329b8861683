#include "core/speleothems/cavity.h"

#include "core/speleothems/fusion.h"

namespace lithogen::speleothems {

std::vector<Span> SpansAt(const SparseSdf& field, Vec3 p) {
  std::vector<Span> spans;
  Int3 v = field.VoxelAt(p);
  if (!field.inside().Contains({v.x, 0, v.z})) return spans;
  bool was_rock = false, in_cave = false;
  for (v.y = field.size().y - 1; v.y >= 0; --v.y) {
    if (field.inside().Get(v) == was_rock) continue;
    was_rock = !was_rock;
    const float below = field.Value(v), above = field.Value(v + Int3{0, 1, 0});
    const float height = field.Position(v).y + field.voxel_size() * below / (below - above);
    if (was_rock && in_cave) spans.back().floor = height;
    in_cave =
        !was_rock && field.Label(v) != kBackOfRock && field.Position(v).y > field.bounds().low.y;
    if (in_cave) spans.push_back({{p.x, height, p.z}, std::nullopt});
  }
  return spans;
}

std::optional<Span> SpanAround(const SparseSdf& field, Vec3 p) {
  for (const Span& span : SpansAt(field, p)) {
    if (p.y < span.ceiling.y && p.y > span.floor.value_or(-kInfinity)) return span;
  }
  return std::nullopt;
}

float Clearance(const SparseSdf& field, Vec3 p, Vec3 way) {
  float distance = 0;
  while (field.bounds().Contains(p + way * distance) && !field.IsRock(p + way * distance))
    distance += field.voxel_size();
  return distance;
}

std::optional<float> RockFrom(const SparseSdf& field, Vec3 p, int sense, float reach) {
  Int3 v = field.VoxelAt(p);
  if (!field.inside().Contains(v) || field.inside().Get(v)) return std::nullopt;
  for (int step = Floor(reach / field.voxel_size()); step >= 0; --step) {
    const Int3 next = v + Int3{0, sense, 0};
    if (!field.inside().Contains(next)) break;
    if (field.inside().Get(next)) {
      const float air = field.Value(v), rock = field.Value(next);
      return field.Position(v).y +
             static_cast<float>(sense) * field.voxel_size() * air / (air - rock);
    }
    v = next;
  }
  return std::nullopt;
}

SurfaceContact NearestSurface(const SparseSdf& field, Vec3 p) {
  const Int3 first =
      Clamp(field.VoxelAt(p - Splat(field.voxel_size() / 2)), {}, field.size() - Int3{2, 2, 2});
  const Vec3 t = (p - field.Position(first)) / field.voxel_size();
  float value = 0;
  Vec3 gradient;
  for (int i = 0; i < 8; ++i) {
    const Int3 corner = {i & 1, i >> 1 & 1, i >> 2};
    const Vec3 sign = ToVec3(corner) * 2 - Splat(1), w = Splat(1) - ToVec3(corner) + sign * t;
    const float own = field.Value(first + corner);
    value += own * w.x * w.y * w.z;
    gradient += sign * Vec3{w.y * w.z, w.x * w.z, w.x * w.y} * own;
  }
  return {value * field.voxel_size(),
          LengthSquared(gradient) > 1e-4F ? Normalize(gradient) : Vec3{}};
}

}  // namespace lithogen::speleothems
