#pragma once

#include <absl/status/statusor.h>

#include <filesystem>

#include "client/decode/raster.h"

namespace lithogen::decode {

// Reads the Y or R channel of an OpenEXR image, or else its first channel that is not alpha.
absl::StatusOr<Raster> ReadExr(const std::filesystem::path& path);

}  // namespace lithogen::decode
