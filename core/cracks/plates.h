#pragma once

#include "core/base/lazy.h"
#include "core/cracks/crust.h"
#include "core/sample/rock_model.h"

namespace lithogen::cracks {

// The plates of a square of mud, with or without their bed. Their edges are sharp, and their cracks
// have their true width, however coarse the voxels.
std::shared_ptr<const RockModel> MakePlatesModel(const Lazy<Pattern>& pattern,
                                                 const Lazy<RestHeights>& rest,
                                                 const Parameters& parameters, uint64_t seed,
                                                 bool with_bed);

}  // namespace lithogen::cracks
