#pragma once

#include <absl/status/statusor.h>

#include <filesystem>

#include "client/decode/raster.h"

namespace lithogen::decode {

// Gives a raster that has no coordinates those of the world file beside it, if any.
absl::Status ReadWorldFile(const std::filesystem::path& path, Raster& raster);

// The same for their system, from a .prj file.
void ReadProjectionFile(const std::filesystem::path& path, Raster& raster);

// Warps a raster that has a transform, if need be, to square cells of true metres with north up.
// One in degrees, in feet or in Web Mercator goes to its UTM zone; one that is too wide for that,
// or on another planet, is laid flat around its middle. Returns the EPSG code, or 0.
absl::StatusOr<int> Rectify(Raster& raster);

}  // namespace lithogen::decode
