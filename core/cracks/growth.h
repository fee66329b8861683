#pragma once

#include "core/base/context.h"
#include "core/cracks/network.h"
#include "core/scene/mask.h"
#include "lithogen/v1/cracks.pb.h"

namespace lithogen::cracks {

using Parameters = v1::CracksParameters;

// Returns the number of cells that is asked for, or that `levels` should make.
double FinalCells(const Parameters& parameters);
// Returns the width of a cell on a substrate with this area.
float CellWidth(const Parameters& parameters, float area);

// Returns the factor by which each level multiplies the number of regions.
double RegionMultiplier(const Parameters& parameters);

// Grows the cracks tip by tip and level by level, and sends a preview of each level. Each of
// `masks` thins out the buds where it is dark.
Network GrowCracks(Substrate substrate, const Parameters& parameters,
                   const std::vector<Mask>& masks, uint64_t seed, Context& context);

}  // namespace lithogen::cracks
