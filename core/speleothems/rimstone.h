#pragma once

#include "core/base/random.h"
#include "core/geometry/heightfield.h"
#include "core/speleothems/cavity.h"

namespace lithogen::speleothems {

inline constexpr float kFlightReach = 3.6F;  // From its head, in metres.

// Pools that spill one into the next. The fields share one lattice.
struct Flight {
  Heightfield top;     // Of the rimstone; under the floor where there is none.
  Heightfield bottom;  // It goes no deeper.
  Heightfield water;   // The level of the pool at each node, or minus infinity.
  int pools = 0;

  // The level of the pool that holds `p`, if any.
  std::optional<float> WaterAt(Vec3 p) const;
};

// Water that reaches the floor at `head`, running toward `way`, ponds. Where it spills it leaves
// calcite, so each rim grows level, and feeds lower pools. The first rim is `height` over the
// floor.
Flight Pond(const SparseField& field, Vec3 head, Vec3 way, float height, Random random,
            const Context& context);

void AddRimstone(const std::vector<Flight>& flights, SparseField& field, Context& context);

}  // namespace lithogen::speleothems
