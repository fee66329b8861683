#pragma once

#include "core/cracks/growth.h"
#include "core/landscape/ground_model.h"
#include "core/sample/rock_model.h"

namespace lithogen::cracks {

// The floor of a desert wash, around a model whose box is in it. Mud lies in a hollow, and a bank
// of sand covers its sides. Anything else lies on the sand.
std::shared_ptr<const GroundModel> MakeGroundModel(const RockModel& model, bool is_mud,
                                                   const Parameters& parameters, uint64_t seed);

}  // namespace lithogen::cracks
