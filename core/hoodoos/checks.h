#pragma once

#include "core/scene/phenomenon.h"
#include "lithogen/v1/hoodoos.pb.h"

namespace lithogen::hoodoos {

// Refuses values that do not fit together.
absl::Status Check(const v1::HoodoosParameters& parameters, const Inputs& inputs);

Workload Estimate(const v1::HoodoosParameters& parameters, const Inputs& inputs);

}  // namespace lithogen::hoodoos
