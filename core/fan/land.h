#pragma once

#include "core/fan/setting.h"

namespace lithogen::fan {

// Volumes in cubic metres, since the start.
struct Budgets {
  double rain = 0, runoff = 0, soaked_away = 0;
  double uplifted = 0, exported = 0;
};

// The terrain as the simulation leaves it, on one lattice.
struct Land {
  // `terrain` is the first one, on any lattice.
  Land(const Heightfield& terrain, const Setting& setting, int samples, const Context& context);

  // The same land on another lattice, with the detail of the first terrain there. The volumes of
  // rock and of sediment stay as they are.
  Land Refined(const Heightfield& terrain, const Setting& setting, int samples,
               const Context& context) const;

  // Lets the sediment creep, which evens out the heaps and pits that single floods leave.
  void Creep(int passes, const Context& context);

  float Height(size_t node) const {
    return first.values[node] + lift.values[node] - worn.values[node] + sediment.values[node];
  }
  Heightfield Heights() const;

  Heightfield first;     // Before any erosion.
  Heightfield lift;      // By uplift.
  Heightfield worn;      // Thickness of the rock that is gone.
  Heightfield sediment;  // Its thickness.
  Heightfield grain;     // At the surface of the sediment, as a share of the fresh size.
  Heightfield flow;      // In cubic metres a step; a mean over the last few.
  Heightfield age;       // Of the surface: from 0, of the last flood, to 1, older than all lobes.
  Heightfield mud;       // The part of the sediment that settled from standing water.
  Heightfield upland;    // From 0 on the plain to 1 in the range.
  Budgets budgets;
};

// The integral of a field over the map.
double Total(const Heightfield& field);
// Scales a field so that its integral is `total`.
void Rescale(Heightfield& field, double total);

}  // namespace lithogen::fan
