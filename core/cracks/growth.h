#pragma once

#include "core/base/context.h"
#include "core/cracks/network.h"
#include "core/scene/mask.h"
#include "lithogen/v1/cracks.pb.h"

namespace lithogen::cracks {

using Parameters = v1::CracksParameters;

// The cells that are asked for, or that `levels` should make.
double FinalCells(const Parameters& parameters);
// The width of a cell of a substrate with this area.
float CellWidth(const Parameters& parameters, float area);

// How many times as many regions there are after each level.
double Multiplier(const Parameters& parameters);

// Grows the cracks tip by tip, level after level, and sends a preview of each level.
// Each of `masks` thins out the buds where it is dark.
Network Grow(Substrate substrate, const Parameters& parameters, const std::vector<Mask>& masks,
             uint64_t seed, Context& context);

}  // namespace lithogen::cracks
