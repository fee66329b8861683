#pragma once

#include "client/decode/file.h"
#include "client/decode/raster.h"
#include "core/schema/status.h"

namespace lithogen::decode {

// Reads one file of any raster format, or joins several as tiles. The result is cropped, its
// heights are in metres if it has units, and its coordinates are still the files' own.
absl::StatusOr<Raster> ReadRasters(const std::vector<File>& files, const Options& options);

}  // namespace lithogen::decode
