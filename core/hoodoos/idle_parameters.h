#pragma once

#include "core/scene/phenomenon.h"
#include "lithogen/v1/hoodoos.pb.h"

namespace lithogen::hoodoos {

std::vector<IdleParameters> FindIdleParameters(const v1::HoodoosParameters& p,
                                               const Inputs& inputs);

}  // namespace lithogen::hoodoos
