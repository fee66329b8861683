#pragma once

#include "core/scene/phenomenon.h"
#include "lithogen/v1/speleothems.pb.h"

namespace lithogen::speleothems {

std::vector<IdleParameters> FindIdleParameters(const v1::SpeleothemsParameters& p,
                                               const Inputs& inputs);

}  // namespace lithogen::speleothems
