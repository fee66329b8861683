#pragma once

#include "absl/status/status.h"
#include "core/scene/phenomenon.h"
#include "lithogen/v1/job.pb.h"

namespace lithogen {

// Refuses a malformed window, camera, detail or screen error.
absl::Status CheckSamplingOptions(const v1::OutputOptions& options);

// The refusal of those options for a scene with no model.
absl::Status CannotSample(const v1::OutputOptions& options);

// The voxel size that suits `detail` and `window`.
double VoxelFor(const Workload& work, const v1::OutputOptions& options);

// The sampling that the options ask for, without its camera. `origin` is that of the inputs' frame.
// It moves to a fine window that lies too far out for floats.
Sampling ChooseSampling(const Workload& work, const v1::OutputOptions& options, bool follows_detail,
                        Origin& origin);

}  // namespace lithogen
