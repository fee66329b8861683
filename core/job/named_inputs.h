#pragma once

#include "core/job/plan.h"

namespace lithogen {

// The names that a mask of this phenomenon may have.
std::vector<std::string> MaskNames(const Phenomenon& phenomenon);

// Finds the uploads that a request names, and checks that they go together.
absl::StatusOr<Inputs> ResolveInputs(const Phenomenon& phenomenon,
                                     const google::protobuf::Message& request,
                                     const InputFinder& find_input);

}  // namespace lithogen
