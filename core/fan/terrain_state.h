#pragma once

#include "core/fan/config.h"

namespace lithogen::fan {

// Volumes in cubic metres, since the start.
struct Budgets {
  double rain = 0, runoff = 0, soaked_away = 0;
  double uplifted = 0, exported = 0;
};

// The layers of the terrain that the simulation changes, on one grid.
struct TerrainState {
  // `terrain` is the initial terrain, on a grid of any size.
  TerrainState(const Heightfield& terrain, const Config& config, int samples,
               const Context& context);

  // Returns this state resampled to another grid, with the initial terrain's detail at that
  // resolution added. The volumes of rock and of sediment are conserved.
  TerrainState Refined(const Heightfield& terrain, const Config& config, int samples,
                       const Context& context) const;

  // Diffuses the sediment (soil creep), which evens out the heaps and pits that single floods
  // leave.
  void Creep(int passes, const Context& context);

  float Height(size_t node) const {
    return initial.values[node] + uplift.values[node] - eroded.values[node] + sediment.values[node];
  }
  Heightfield Heights() const;

  Heightfield initial;   // The height before any erosion.
  Heightfield uplift;    // The height added by tectonic uplift.
  Heightfield eroded;    // The thickness of the rock that has been eroded.
  Heightfield sediment;  // The thickness of the sediment.
  Heightfield grain;     // The grain size at the surface, as a fraction of the fresh size.
  Heightfield flow;      // The discharge in cubic metres a step, averaged over the last few.
  // The age of the surface: 0 for the last flood's, and 1 for ground older than all lobes.
  Heightfield age;
  Heightfield mud;     // The part of the sediment that settled from standing water.
  Heightfield upland;  // From 0 on the plain to 1 in the range.
  Budgets budgets;
};

// Returns the integral of a field over the map.
double Integrate(const Heightfield& field);
// Scales a field so that its integral is `total`.
void RescaleToIntegral(Heightfield& field, double total);

}  // namespace lithogen::fan
