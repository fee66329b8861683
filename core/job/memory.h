#pragma once

#include "core/scene/phenomenon.h"
#include "lithogen/v1/job.pb.h"

namespace lithogen {

// The bytes of a scene with all that it makes on demand.
double SceneMemory(const Workload& whole, const Sampling& sampling);

// The peak bytes of a job that does this work, and writes these files.
double EstimateMemory(const Workload& whole, const Sampling& sampling,
                      const std::vector<std::string>& outputs, const v1::OutputOptions& options);

// The part of that which `detail` and `screen_error` take.
double MemoryOfRefinement(const Sampling& sampling);

}  // namespace lithogen
