#pragma once

#include <cstdint>

#include "core/base/vec.h"

namespace lithogen {

// A unit quaternion.
struct Rotation {
  Vec3 imaginary;
  float real = 1;

  // Turns by `yaw` radians about +Y, and then tips +Y over to the unit vector `up`, which must not
  // point straight down.
  static Rotation Upright(Vec3 up, float yaw) {
    const Vec3 half = Normalize(up + kUp), tip = Cross(kUp, half), turn = kUp * std::sin(yaw / 2);
    const float cosine = std::cos(yaw / 2);
    return {turn * half.y + tip * cosine + Cross(tip, turn), half.y * cosine};
  }

  Vec3 operator()(Vec3 v) const { return v + Cross(imaginary, Cross(imaginary, v) + v * real) * 2; }
};

// A copy of a prototype mesh: scaled, then rotated, then moved.
struct Instance {
  uint32_t prototype = 0;
  Vec3 position;
  Rotation rotation;
  float scale = 1;

  Vec3 Place(Vec3 p) const { return position + rotation(p * scale); }
};

}  // namespace lithogen
