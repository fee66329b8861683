#pragma once

#include "client/decode/file.h"
#include "client/decode/raster.h"

namespace lithogen::decode {

// The length in metres of the unit that some text names, such as "cm" or "Elevation (US feet)".
std::optional<double> UnitIn(std::string_view text);

// The metres of height in one of the raster's values, which is negative for depths. It is the first
// that is stated of: the user's, the values' own, the vertical CRS's, and the .prj file's Zunits.
// Else it is that of the coordinates, with a note.
double HeightUnit(const File& file, const Options& options, Raster& raster);

}  // namespace lithogen::decode
