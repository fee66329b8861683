#pragma once

#include "client/decode/file.h"
#include "core/schema/status.h"
#include "lithogen/v1/input.pb.h"

namespace lithogen::decode {

// Sets the input's palette to the colours of the rock in a photograph. It leaves out the sky,
// foliage, deep shadow and highlights.
absl::Status ReadPalette(const std::vector<File>& files, v1::Input& input);

}  // namespace lithogen::decode
