#pragma once

#include "core/scene/phenomenon.h"
#include "lithogen/v1/job.pb.h"

namespace lithogen {

// What `--for web` keeps web.glb within.
inline constexpr size_t kMaxWebBytes = 3'000'000;

// Merges the outputs and options for the purpose into a preset's request.
absl::Status ApplyPurpose(const Phenomenon& phenomenon, v1::OutputOptions::Purpose purpose,
                          google::protobuf::Message& request);

}  // namespace lithogen
