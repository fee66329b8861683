#pragma once

#include <functional>

#include "core/base/random.h"
#include "core/geometry/heightfield.h"

namespace lithogen {

// The inputs of `CarveValleys`. Lengths are in metres.
struct ValleyParams {
  Box box;
  float spacing;        // The grid spacing of the result.
  float gully_spacing;  // The approximate distance between the smallest streams.
  // Returns whether water leaves the terrain at a point. The base level must reach the edge of the
  // box.
  std::function<bool(Vec3)> is_base_level;
  // Anisotropy of the rock: along this horizontal vector, the erodibility is multiplied by one plus
  // the vector's length.
  Vec3 grain = {};
  // The initial terrain, which stays fixed at the base level. If unset, it is 0.
  std::function<float(Vec3)> first_height = nullptr;
  // The concavity index: a stream's slope falls with this power of its catchment area. A lower
  // value gives bolder massifs.
  float concavity = 0.5F;
  // The number of iterations on each grid but the coarsest. Fewer are quicker, and leave the
  // smallest gullies shallower.
  int later_rounds = 5;
};

struct Valleys {
  // The height above the base level, scaled so that the steepest slope is 1. It is also the time
  // that a knickpoint takes to travel upstream from the base level, so it gives the order in which
  // a retreating scarp passes each point.
  Heightfield rise;
  Heightfield catchment;  // The drainage area, in square metres.
};

// Erodes rock of seeded, 1/f resistance toward the steady state of the stream power law, in which a
// stream's slope falls with a power of its catchment area (by default, the square root). It solves
// on grids from coarse to fine, and reads nothing beyond the box.
Valleys CarveValleys(const ValleyParams& params, Random random, const Context& context);

// Returns the field blurred over about `radius`, on a grid that is no finer than the blur needs.
Heightfield Smoothed(const Heightfield& field, float radius, const Context& context);

// Returns the value below which `fraction` of the nodes lie, within the horizontal extent of `box`.
float Quantile(const Heightfield& field, const Box& box, float fraction);

}  // namespace lithogen
