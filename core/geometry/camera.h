#pragma once

#include "core/base/vec.h"

namespace lithogen {

// A pinhole camera with a level horizon.
struct Camera {
  // `field_of_view` is vertical, in degrees. A picture narrower than 16:10 sees more above and
  // below, and no less to the sides.
  Camera(Vec3 eye, Vec3 target, float field_of_view, int width, int height)
      : eye(eye),
        forward(Normalize(target - eye)),
        right(Normalize(Cross(forward, kUp), {1, 0, 0})),
        up(Cross(right, forward)),
        size(ToVec3({width, height, 0})),
        pixel(2 * std::tan(field_of_view * kPi / 360) / std::min(size.y, size.x / 1.6F)) {}

  // The direction of the ray through `place`, which is in pixels from the top left.
  Vec3 Through(Vec3 place) const {
    const Vec3 at = (place - size / 2) * pixel;
    return Normalize(forward + right * at.x - up * at.y);
  }

  // The inverse: x and y in pixels, and z the depth in metres. They are valid if z is positive.
  Vec3 Project(Vec3 p) const {
    const Vec3 offset = p - eye;
    const float depth = Dot(offset, forward), scale = 1 / (Larger(depth, 1e-9F) * pixel);
    return {size.x / 2 + Dot(offset, right) * scale, size.y / 2 - Dot(offset, up) * scale, depth};
  }

  // About how far the point at `offset` from the eye lies outside the view frustum, in metres.
  float OutsideFrustum(Vec3 offset) const {
    const Vec3 half = size * (0.5F * pixel * Dot(offset, forward));
    return Larger(std::abs(Dot(offset, right)) - half.x, std::abs(Dot(offset, up)) - half.y);
  }

  Vec3 eye, forward, right, up;
  Vec3 size;    // In pixels.
  float pixel;  // The width of one, in radians.
};

}  // namespace lithogen
