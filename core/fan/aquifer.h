#pragma once

#include "core/geometry/heightfield.h"

namespace lithogen::fan {

// Groundwater over a tight layer, on a coarse lattice. Amounts of water are in metres over a node.
class Aquifer {
 public:
  // The permeable ground at a node.
  struct Ground {
    float surface = 0, base = 0;
    float porosity = 0.2F;
    float conductivity = 0;  // In metres a step.
    float outfall = 0;       // At the edge of the map, the slope down which water leaves.
  };

  explicit Aquifer(const Heightfield& lattice)
      : ground(lattice.values.size()), soaking(lattice), stored(lattice), springs(lattice) {}

  // One step: what is soaking descends, the stored water flows by Darcy's law, and what rises above
  // the surface joins the springs.
  void Step();

  // Raises the table to the surface. Returns the cubic metres that it then holds.
  double Fill();

  float Table(size_t node) const {
    return ground[node].base + stored.values[node] / ground[node].porosity;
  }

  std::vector<Ground> ground;
  Heightfield soaking;  // On its way down.
  Heightfield stored;
  Heightfield springs;  // Waiting to join the surface water.
  // Since the start, in cubic metres: what left through the edges, and what found the aquifer full
  // and dried out of the soil.
  double outflow = 0, evaporated = 0;
};

}  // namespace lithogen::fan
