#pragma once

#include "client/decode/file.h"
#include "client/decode/raster.h"
#include "core/schema/status.h"

namespace lithogen::decode {

// Reads one channel of an OpenEXR image: the chosen one, or else its luminance or its red.
absl::StatusOr<Raster> ReadExr(const File& file, const Options& options);

}  // namespace lithogen::decode
