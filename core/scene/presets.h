#pragma once

#include "core/scene/phenomenon.h"

namespace lithogen {

// Merges the phenomenon's defaults, and then one of its presets, into `parameters`.
absl::Status ApplyPreset(const Phenomenon& phenomenon, const std::string& preset,
                         google::protobuf::Message& parameters);

// The parameters of a preset that exists.
template <typename P>
P PresetParameters(const Phenomenon& phenomenon, const std::string& preset) {
  P parameters;
  if (const absl::Status status = ApplyPreset(phenomenon, preset, parameters); !status.ok())
    throw std::logic_error(std::string(status.message()));
  return parameters;
}

}  // namespace lithogen
