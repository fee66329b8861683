#pragma once

#include <absl/status/statusor.h>

#include <filesystem>

#include "client/decode/raster.h"

namespace lithogen::decode {

// If the raster has no geotransform, reads one from its sidecar world file, if that exists.
absl::Status ReadWorldFile(const std::filesystem::path& path, Raster& raster);

// If the raster has no coordinate reference system (CRS), reads one from its sidecar .prj file.
void ReadProjectionFile(const std::filesystem::path& path, Raster& raster);

// Reprojects a georeferenced raster, if necessary, to north-up square cells in true metres. A
// raster in degrees, feet or Web Mercator goes to its UTM zone. One that is too wide for UTM, or on
// another planet, goes to an equirectangular projection about its centre. Returns the EPSG code, or
// 0 if there is none.
absl::StatusOr<int> ReprojectToMetres(Raster& raster);

}  // namespace lithogen::decode
