#pragma once

#include "core/scene/phenomenon.h"
#include "lithogen/v1/job.pb.h"

namespace lithogen {

// Coarsens the options, and the `parameters` as far as they still pass the phenomenon's check.
// Returns the values that have changed.
Table MakeDraft(const Phenomenon& phenomenon, const Inputs& inputs,
                google::protobuf::Message& parameters, v1::OutputOptions& options);

}  // namespace lithogen
