#include "core/columns/crack_advance.h"

namespace lithogen::columns {
namespace {

// Which of eight directions around the axis a face looks in.
int Octant(Vec3 axis, Vec3 normal) {
  const Vec3 first = Perpendicular(axis);
  const float u = Dot(normal, first), v = Dot(normal, Cross(axis, first));
  return (u > 0 ? 4 : 0) + (v > 0 ? 2 : 0) + (std::abs(u) > std::abs(v) ? 1 : 0);
}

}  // namespace

CrackAdvance::CrackAdvance(float step, const Random& column, Vec3 axis, Vec3 face_normal)
    : step_(step), random_(column.Fork(Octant(axis, face_normal))) {}

float CrackAdvance::OffsetAt(float depth) const {
  constexpr float kJitter = 0.35F;  // Of the place where it stops, in steps.
  constexpr float kMinOvershoot = 0.2F;
  const float place = depth / step_ + Random(random_).Uniform(0, 2);
  // Where step `number` ends, and how far to the side.
  const auto arrest = [&](int number) {
    Random own = random_.Fork(number);
    const float end = static_cast<float>(number) + kJitter * own.Signed();
    return std::pair(end, (number % 2 == 0 ? 1.0F : -1.0F) * own.Uniform(kMinOvershoot, 1));
  };
  const int nearest = Floor(place + 0.5F);
  const auto [end, offset] = arrest(nearest);
  const auto [other_end, other_offset] = arrest(place < end ? nearest - 1 : nearest + 1);
  return Lerp(offset, other_offset, (place - end) / (other_end - end));
}

}  // namespace lithogen::columns
