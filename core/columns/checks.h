#pragma once

#include "core/scene/phenomenon.h"
#include "lithogen/v1/columns.pb.h"

namespace lithogen::columns {

// Refuses values that do not fit together.
// Fits the columns to a mesh or a small scene, and the voxels to the columns.
void AdaptDefaults(const v1::ColumnsParameters& stated, const v1::ColumnsParameters& preset,
                   const Inputs& inputs, v1::ColumnsParameters& p);
absl::Status Check(const v1::ColumnsParameters& parameters, const Inputs& inputs);

Workload Estimate(const v1::ColumnsParameters& parameters, const Inputs& inputs);

}  // namespace lithogen::columns
