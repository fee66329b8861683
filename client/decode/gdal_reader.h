#pragma once

#include <absl/status/statusor.h>

#include <filesystem>

#include "client/decode/raster.h"

namespace lithogen::decode {

// Reads an elevation model or an image, in one of the formats that GDAL is allowed to read.
absl::StatusOr<Raster> ReadWithGdal(const std::filesystem::path& path, const TerrainHints& hints);

}  // namespace lithogen::decode
