#pragma once

#include "core/scene/phenomenon.h"
#include "lithogen/v1/job.pb.h"

namespace lithogen {

// What `--for web` keeps web.glb within.
inline constexpr size_t kMostWebBytes = 3'000'000;

// Lays the outputs and options that suit the purpose over a preset's request.
absl::Status SuitPurpose(const Phenomenon& phenomenon, v1::OutputOptions::Purpose purpose,
                         google::protobuf::Message& request);

}  // namespace lithogen
