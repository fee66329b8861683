#pragma once

#include "core/scene/scene.h"

namespace lithogen {

// A square of an orthographic view, in the model's frame. It sees `reach` metres to either side of
// its plane.
struct OrthoView {
  Vec3 center;
  Vec3 front;  // Toward the viewer: up, or horizontal.
  float side = 0, reach = 0;

  Vec3 Right() const { return front == kUp ? Vec3{1, 0, 0} : Cross(kUp, front); }
  Vec3 Upward() const { return Cross(front, Right()); }
  // Where the ray starts for a point of the picture. `u` runs right and `v` down, from 0 to 1.
  Vec3 RayStart(float u, float v) const {
    return center + Right() * ((u - 0.5F) * side) - Upward() * ((v - 0.5F) * side) + front * reach;
  }
};

// The flattest square of this side that shows the scene's wanted surface, within its window. Throws
// EmptyRegion if no top, or no wall, is as large.
OrthoView FindFlatPatch(const Scene& scene, bool is_wall, float side, const Context& context);

}  // namespace lithogen
