#pragma once

#include "core/scene/phenomenon.h"
#include "lithogen/v1/columns.pb.h"

namespace lithogen::columns {

// Refuses values that do not fit together.
absl::Status Check(const v1::ColumnsParameters& parameters, const Inputs& inputs);

Workload Estimate(const v1::ColumnsParameters& parameters, const Inputs& inputs);

}  // namespace lithogen::columns
