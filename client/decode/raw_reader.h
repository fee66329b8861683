#pragma once

#include "client/decode/file.h"
#include "client/decode/raster.h"
#include "core/schema/status.h"

namespace lithogen::decode {

// Reads headerless samples, with the north row first.
absl::StatusOr<Raster> ReadRaw(const File& file, const Options& options);

}  // namespace lithogen::decode
