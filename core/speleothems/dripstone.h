#pragma once

#include "core/speleothems/capsules.h"
#include "core/speleothems/drips.h"
#include "core/speleothems/rimstone.h"

namespace lithogen::speleothems {

struct Drapery {
  Mesh mesh;                   // Without colours.
  std::vector<float> stains;   // For each vertex.
  std::vector<Capsule> roots;  // The ridge of calcite that it hangs from.
};

// What the water has built in a cave.
struct Deposits {
  std::vector<Formation> formations;
  std::vector<Drapery> draperies;
  int straws = 0, stalactites = 0, stalagmites = 0, pillars = 0, flowstones = 0;

  void Add(Deposits more);
};

// What every kind of deposit in a cave grows from.
struct Karst {
  const SparseSdf& field;  // On the simulation's lattice.
  float grain;
  const Fractures& fractures;
  const std::vector<Drip>& drips;
  const Parameters& parameters;

  // 1 at an age of one half.
  float Growth() const { return 2 * static_cast<float>(parameters.age()); }
};

// A stalactite or a straw at each drip and a stalagmite under each strong one, fused where they
// have met; and the great pillars.
// None stands in a pool.
Deposits GrowDripstone(const Karst& karst, const std::vector<PoolCascade>& cascades,
                       const Context& context);

}  // namespace lithogen::speleothems
