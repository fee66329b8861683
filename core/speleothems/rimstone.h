#pragma once

#include "core/base/random.h"
#include "core/geometry/heightfield.h"
#include "core/speleothems/cavity.h"

namespace lithogen::speleothems {

inline constexpr float kPoolCascadeRadius = 3.6F;  // From its head, in metres.

// Pools that spill one into the next. The fields share one grid.
struct PoolCascade {
  Heightfield top;     // Of the rimstone; under the floor where there is none.
  Heightfield bottom;  // It goes no deeper.
  Heightfield water;   // The level of the pool at each node, or minus infinity.
  int pools = 0;
  Box box = {};  // It holds all the rimstone.

  // The level of the pool that holds `p`, if any.
  std::optional<float> WaterAt(Vec3 p) const;
};

// Water that reaches the floor at `head`, running toward `way`, leaves a cone of flowstone whose
// apex is `height` over the floor. Dams grow on its slope, and pond the water.
PoolCascade Pond(const SparseSdf& field, Vec3 head, Vec3 way, float height, float grain,
                 Random random, const Context& context);

// The dams and the beds of the pools, as a layer of an SDF. Both must outlive it.
class RimstoneLayer {
 public:
  RimstoneLayer(const std::vector<PoolCascade>& cascades, const SparseSdf& field);

  bool Touches(size_t block) const { return touched_[block]; }
  void Write(Int3 corner, SparseSdf::Values& values, SparseSdf::Labels& labels) const;

 private:
  const std::vector<PoolCascade>& cascades_;
  const SparseSdf& field_;
  std::vector<bool> touched_;
};

}  // namespace lithogen::speleothems
