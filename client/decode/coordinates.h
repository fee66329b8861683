#pragma once

#include "client/decode/file.h"
#include "client/decode/raster.h"
#include "core/schema/status.h"

namespace lithogen::decode {

// Empty for an unknown code.
std::string WktOfEpsg(int epsg);

// If the raster has no geotransform, reads one from its sidecar world file, if that exists.
absl::Status ReadWorldFile(const File& file, Raster& raster);

// If the raster has no coordinate reference system (CRS), reads one from its sidecar .prj file.
void ReadProjectionFile(const File& file, Raster& raster);

// Checks the geotransform, and leaves the raster with a horizontal CRS. A site's own grid is scaled
// to metres, and what looks like degrees gets WGS 84.
absl::Status SettleCrs(Raster& raster);

// Reprojects a georeferenced raster, if necessary, to north-up square cells in ground metres, and
// sets the terrain's cell size, place and georeference. A raster whose units are not ground metres
// goes to its UTM zone. One that is too wide for UTM, or on another planet, goes to an
// equirectangular projection about its centre.
absl::Status ReprojectToMetres(Raster& raster, v1::TerrainInput& terrain);

}  // namespace lithogen::decode
