#pragma once

#include "core/job/plan.h"

// The checks of the options for levels, kits, materials and masks.
namespace lithogen {

// Refuses outputs and options that do not go together.
absl::Status CheckAssetOptions(const std::vector<std::string>& outputs,
                               const v1::OutputOptions& options);

// Refuses a `chunk_size` or a `material_size` that does not suit the plan's sampling.
absl::Status CheckAssetSizes(const Plan& plan);

}  // namespace lithogen
