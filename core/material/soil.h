#pragma once

#include "core/material/material_set.h"

// What lies loose on the ground.
namespace lithogen {

// Angular fragments, from chips up to `largest` metres, that lie on each other.
Material Scree(float largest, uint32_t seed);

// Coarse sand with granules.
Material Sand(uint32_t seed);

// Grass in tufts, with soil and a few stones between them.
Material Turf(uint32_t seed);

// The colour of turf whose usual colour is `green`. It dries and greens in patches `scale` wide.
Vec3 TurfColor(Vec3 green, Vec3 p, float scale, uint32_t seed);

}  // namespace lithogen
