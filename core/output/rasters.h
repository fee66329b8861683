#pragma once

#include "core/output/file.h"
#include "core/scene/scene.h"

namespace lithogen {

// Whether the file is one of the scene's rasters.
bool IsRaster(const Scene& scene, const std::string& name);

// The file `name`, without its checksum: NAME.tif as a float GeoTIFF, height.png and height.r16 in
// 16 bits, and any other NAME.png as the 8 bits of the raster NAME_mask. With a `tile_size`, the
// tiles of a PNG or R16 file follow it.
std::vector<OutputFile> EncodeRaster(const Maps& maps, const std::string& name, int tile_size,
                                     const Context& context);

// nodata.png, which is white where the terrain had no data.
OutputFile EncodeGaps(const Heightfield& gaps, const Context& context);

}  // namespace lithogen
