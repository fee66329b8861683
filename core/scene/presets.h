#pragma once

#include "core/scene/phenomenon.h"

namespace lithogen {

// Lays the phenomenon's defaults, and then one of its presets, over `parameters`.
absl::Status LayPreset(const Phenomenon& phenomenon, const std::string& preset,
                       google::protobuf::Message& parameters);

}  // namespace lithogen
