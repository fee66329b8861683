#pragma once

#include <vector>

#include "core/base/context.h"

namespace lithogen {

// Values on a grid that wraps, from which a canvas builds its noise. Both sides are powers of two.
struct PeriodicGrid {
  int columns, rows;
  std::vector<float> values;
};

// Doubles the grid along either axis or both, as a quartic B-spline, which is all but a Gaussian
// and so shows no grid.
PeriodicGrid Upsample(const PeriodicGrid& grid, bool across, bool down, const Context& context);
void AddWhiteNoise(PeriodicGrid& grid, float amplitude, uint32_t seed, const Context& context);

}  // namespace lithogen
