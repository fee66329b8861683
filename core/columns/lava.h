#pragma once

#include "core/base/context.h"
#include "core/columns/config.h"
#include "core/geometry/dense_grid.h"

namespace lithogen::columns {

// The paper's three kinds of region, on the heat grid. What is neither of the two is lava.
struct LavaBody {
  DenseGrid<float> to_cooling;       // Distance in metres; negative in a cooling region.
  DenseGrid<float> to_slow_cooling;  // Likewise.
  // Likewise, for the master joints that water runs down. They cool the lava, but are no gap in it.
  DenseGrid<float> to_master_joint;
  DenseGrid<int> front;  // The index of the nearest cooling region.

  bool IsLava(Vec3 p) const { return to_cooling.Sample(p) > 0 && to_slow_cooling.Sample(p) > 0; }
  int FrontAt(Vec3 p) const {
    return front.At(Floor((p - front.origin) / front.spacing + Splat(0.5F)));
  }
};

LavaBody ShapeLava(const Config& config, const Context& context);

}  // namespace lithogen::columns
