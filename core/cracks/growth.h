#pragma once

#include "core/base/context.h"
#include "core/cracks/network.h"
#include "core/scene/mask.h"
#include "lithogen/v1/cracks.pb.h"

namespace lithogen::cracks {

using Parameters = v1::CracksParameters;

// The paper's count of regions after the last level.
double FinalRegions(const Parameters& parameters);
// The cells that they are expected to make.
double FinalCells(const Parameters& parameters);
// The width of a cell of a substrate with this area.
float CellWidth(const Parameters& parameters, float area);

// Grows the cracks tip by tip, level after level, and sends a preview of each level.
// Each of `masks` thins out the buds where it is dark.
Network Grow(Substrate substrate, const Parameters& parameters, const std::vector<Mask>& masks,
             uint64_t seed, Context& context);

}  // namespace lithogen::cracks
