#pragma once

#include "core/scene/phenomenon.h"
#include "lithogen/v1/cracks.pb.h"

namespace lithogen::cracks {

std::vector<IdleParameters> FindIdleParameters(const v1::CracksParameters& p, const Inputs& inputs);

}  // namespace lithogen::cracks
