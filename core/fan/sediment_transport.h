#pragma once

#include "core/fan/flow_routing.h"
#include "core/fan/wavefronts.h"

namespace lithogen::fan {

// This fraction of eroded rock is mud, which running water never deposits.
inline constexpr float kMudFraction = 0.12F;

// The constants of sediment transport on one grid.
struct TransportLaws {
  TransportLaws(const Config& config, const Heightfield& grid);

  float cell, capacity, min_slope, energy_retained, sheet_flow, collision, fining, stalling,
      transmission_loss, fresh_grain_size, min_cover;
  int columns;
};

// Moves one flood from the ridges down. At each node the water infiltrates, turns, erodes and
// deposits. `RouteFlow` must have prepared `nodes` from `inputs`, in the same drainage order.
void TransportSediment(const TransportLaws& laws, const Wavefronts& wavefronts,
                       const FlowInputs& inputs, FlowNode* nodes, const Context& context);

}  // namespace lithogen::fan
