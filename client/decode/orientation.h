#pragma once

#include <string_view>

#include "client/decode/raster.h"

namespace lithogen::decode {

// Turns and mirrors a picture as a viewer would, by the EXIF orientation in the bytes of its JPEG,
// PNG, WebP or TIFF file.
void ApplyOrientation(std::string_view bytes, Raster& raster);

}  // namespace lithogen::decode
