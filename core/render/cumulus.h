#pragma once

#include <cstdint>

#include "core/base/vec.h"

namespace lithogen::render {

// What a ray from the ground meets in a layer of fair-weather cumulus.
struct CloudSample {
  float opacity = 0;
  float sunlit = 0;    // From 0 on a shaded base to 1 on a top that faces the sun.
  float distance = 0;  // In heights of the layer's base.
};

// Ray marching through a density field of noise, with a flat base and domed tops.
CloudSample MarchCumulus(Vec3 direction, Vec3 to_sun, uint32_t seed);

}  // namespace lithogen::render
