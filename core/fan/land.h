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
  Land(const Setting& setting, int samples, const Context& context);

  // The same land on another lattice, with the detail of the first terrain there. The volumes of
  // rock and of sediment stay as they are.
  Land Refined(const Setting& setting, int samples, const Context& context) const;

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
  Heightfield traces;    // Of abandoned channels: the greatest flow lately, as a share of all rain.
  Heightfield upland;    // From 0 on the plain to 1 in the range.
  Budgets budgets;
};

// The integral of a field over the map.
double Total(const Heightfield& field);
// Scales a field so that its integral is `total`.
void Rescale(Heightfield& field, double total);

}  // namespace lithogen::fan
