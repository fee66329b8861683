#pragma once

#include "client/decode/file.h"
#include "client/decode/raster.h"
#include "core/schema/status.h"

namespace lithogen::decode {

// Sets the input's terrain, in true metres with north up and no gaps, and its notes.
absl::Status ReadTerrain(const std::vector<File>& files, const Options& options, v1::Input& input);

}  // namespace lithogen::decode
