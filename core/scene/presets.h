#pragma once

#include "core/scene/phenomenon.h"

namespace lithogen {

// Merges the phenomenon's defaults, and then one of its presets, into `parameters`.
absl::Status ApplyPreset(const Phenomenon& phenomenon, const std::string& preset,
                         google::protobuf::Message& parameters);

}  // namespace lithogen
