#pragma once

#include <gdal_priv.h>

#include "client/decode/raster.h"
#include "core/schema/status.h"

namespace lithogen::decode {

// A dataset whose one band is the raster's values, which must outlive it.
GDALDatasetUniquePtr AsDataset(Raster& raster);

// Whether coordinates must be transformed between these two, each of which may be unknown or local.
bool NeedsTransform(const std::string& from, const std::string& to);

// The bounds of a georeferenced raster in another CRS, as BoundsOf gives them.
absl::StatusOr<std::array<double, 4>> BoundsIn(const std::string& crs, const Raster& raster);

// Resamples `source` onto the cells of `target` that it covers.
absl::Status WarpOnto(Raster source, Raster& target);

// Warps the raster to north-up square cells in `crs`, or in its own CRS if that is empty.
absl::Status WarpNorthUp(const std::string& crs, Raster& raster);

// Joins georeferenced tiles on the grid of the first.
absl::StatusOr<Raster> Mosaic(std::vector<Raster> tiles);

}  // namespace lithogen::decode
