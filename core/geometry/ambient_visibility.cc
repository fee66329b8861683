#include "core/geometry/ambient_visibility.h"

namespace lithogen {

namespace {

// The mean of `is_open` at the corners of an icosahedron, on a sphere that just clears the surface.
template <typename IsOpen>
float MeanAround(Vec3 point, Vec3 normal, float reach, float clearance, const IsOpen& is_open) {
  constexpr float kA = 0.5257F, kB = 0.8507F;
  constexpr std::array<Vec3, 6> kAxes = {
      {{0, kA, kB}, {0, kA, -kB}, {kA, kB, 0}, {kA, -kB, 0}, {kB, 0, kA}, {-kB, 0, kA}}};
  const float radius = reach / 2;
  const Vec3 center = point + normal * (radius + clearance);
  float open = 0;
  for (const Vec3 axis : kAxes)
    open += is_open(center + axis * radius) + is_open(center - axis * radius);
  return open / 12;
}

}  // namespace

float AmbientVisibility(const SparseSdf& field, Vec3 point, Vec3 normal, float reach) {
  return MeanAround(point, normal, reach, 0.8F * field.voxel_size(),
                    [&](Vec3 p) { return field.IsRock(p) ? 0.0F : 1.0F; });
}

float SmoothAmbientVisibility(const SparseSdf& field, Vec3 point, Vec3 normal, float reach) {
  return MeanAround(point, normal, reach, 0.8F * field.voxel_size(),
                    [&](Vec3 p) { return Saturate(0.5F + field.Interpolate(p)); });
}

}  // namespace lithogen
