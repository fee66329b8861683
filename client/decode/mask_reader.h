#pragma once

#include "client/decode/file.h"
#include "client/decode/raster.h"
#include "core/schema/status.h"

namespace lithogen::decode {

// Sets the input to a mask, from a raster or from polygons. If `terrain` has a place, the mask is
// resampled so that the centres of its corner cells are those of the terrain. The terrain needs no
// heights, and may be empty.
absl::Status ReadMask(const std::vector<File>& files, const Options& options,
                      const v1::TerrainInput& terrain, v1::Input& input);

}  // namespace lithogen::decode
