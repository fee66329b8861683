#pragma once

#include "client/decode/file.h"
#include "client/decode/raster.h"
#include "core/schema/status.h"

namespace lithogen::decode {

// Reads an elevation model or an image, in one of the formats that GDAL is allowed to read. Of a
// file that has its own coordinates, it reads only the crop.
absl::StatusOr<Raster> ReadWithGdal(const File& file, const Options& options, bool is_text);

}  // namespace lithogen::decode
