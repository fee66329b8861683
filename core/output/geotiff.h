#pragma once

#include "core/scene/scene.h"

namespace lithogen {

// One band of 32-bit floats. Without a place, the middle of the raster is at (0, 0) of no system.
// The map's gaps hold the nodata value.
std::string EncodeGeoTiff(const Heightfield& raster, const Maps& maps, const Context& context);

}  // namespace lithogen
