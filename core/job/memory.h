#pragma once

#include "core/job/plan.h"

namespace lithogen {

// The peak bytes of the plan's job, were it to have these parameters.
double EstimateMemory(const Plan& plan, const google::protobuf::Message& parameters);

}  // namespace lithogen
