#pragma once

#include <absl/status/statusor.h>

#include <filesystem>

#include "client/decode/raster.h"

namespace lithogen::decode {

// The channel Y or R of an OpenEXR image, or else its first that is not alpha.
absl::StatusOr<Raster> ReadExr(const std::filesystem::path& path);

}  // namespace lithogen::decode
