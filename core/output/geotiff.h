#pragma once

#include "core/scene/scene.h"

namespace lithogen {

// One band of 32-bit floats. Without a place, the middle of the raster is at (0, 0) of no system.
std::string EncodeGeoTiff(const Heightfield& raster, const std::optional<Place>& place,
                          const Context& context);

}  // namespace lithogen
