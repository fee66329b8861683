#pragma once

#include <cstdint>

#include "core/base/vec.h"

namespace lithogen {

struct GullyParams {
  float widest;     // The distance between the largest gullies, in metres.
  float narrowest;  // Those nearer together than this fade out.
  float depth;      // On a steep slope, as a fraction of that distance.
  uint32_t seed;
};

struct Gullies {
  float offset = 0;  // Of the height.
  Vec3 slope;        // The gradient of the height, with them.
  float crest = 0;   // From -1 in a gully to 1 on the rib between two.
};

// Branching gullies on a slope whose gradient at `p` is `slope`. Each octave is a pattern of
// stripes that run down the slope that the wider ones have left, so small gullies feed large ones.
// It is evaluated for each point by itself, so separate regions match at their seams. After Rune
// Skovbo Johansen's erosion filter.
Gullies CutGullies(Vec3 p, Vec3 slope, const GullyParams& params);

}  // namespace lithogen
