#pragma once

#include "core/scene/phenomenon.h"
#include "lithogen/v1/hoodoos.pb.h"

namespace lithogen::hoodoos {

// Refuses values that do not fit together.
// Fits the joints and the beds to a mesh, the base to the height, and the voxels to the joints.
void AdaptDefaults(const v1::HoodoosParameters& stated, const v1::HoodoosParameters& preset,
                   const Inputs& inputs, v1::HoodoosParameters& p);
absl::Status Check(const v1::HoodoosParameters& parameters, const Inputs& inputs);

Workload Estimate(const v1::HoodoosParameters& parameters, const Inputs& inputs);

}  // namespace lithogen::hoodoos
