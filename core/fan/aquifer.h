#pragma once

#include "core/geometry/heightfield.h"

namespace lithogen::fan {

// An unconfined aquifer above an impermeable layer, on a coarse grid. It uses the Dupuit
// approximation, in which groundwater flows horizontally. Amounts of water are depths in metres
// over a node.
class Aquifer {
 public:
  // The permeable ground at a node.
  struct Cell {
    float surface = 0, base = 0;
    float porosity = 0.2F;
    float conductivity = 0;  // The hydraulic conductivity, in metres a step.
    // At the edge of the map, the hydraulic gradient with which water leaves.
    float outflow_gradient = 0;
  };

  explicit Aquifer(const Heightfield& grid)
      : ground(grid.values.size()), percolating(grid), stored(grid), springs(grid) {}

  // Runs one step: infiltrated water descends to the water table, stored water flows by Darcy's
  // law, and water that rises above the surface is added to `springs`.
  void Step();

  // Raises the water table to the surface. Returns the cubic metres that the aquifer then holds.
  double Fill();

  float WaterTable(size_t node) const {
    return ground[node].base + stored.values[node] / ground[node].porosity;
  }

  std::vector<Cell> ground;
  Heightfield percolating;  // Water that has infiltrated but not yet reached the water table.
  Heightfield stored;
  Heightfield springs;  // Water that has emerged and is yet to join the surface flow.
  // Totals since the start, in cubic metres: the water that left through the edges, and the water
  // that found the aquifer full and evaporated from the soil.
  double outflow = 0, evaporated = 0;
};

}  // namespace lithogen::fan
