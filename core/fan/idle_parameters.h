#pragma once

#include "core/scene/phenomenon.h"
#include "lithogen/v1/fan.pb.h"

namespace lithogen::fan {

std::vector<IdleParameters> FindIdleParameters(const v1::FanParameters& p, const Inputs& inputs);

}  // namespace lithogen::fan
