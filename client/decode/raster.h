#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

namespace lithogen::decode {

// What the user says of a terrain file. Zero or empty is not said.
struct TerrainHints {
  double cell_size = 0;
  std::vector<double> height_range;
  std::string encoding;
  std::vector<int> raw_size;
  bool is_mask = false;  // Values stay as they are, and one that is missing is 0.
};

// Heights as a file has them. NaN is no data.
struct Raster {
  int columns = 0, rows = 0;
  std::vector<float> values;
  bool in_metres = true;  // Otherwise they run from 0 for black to 1 for white.
  std::optional<std::array<double, 6>> transform;  // GDAL's, from cells to coordinates.
  std::string system;                              // Of those coordinates, as WKT.
  std::vector<std::string> notes;
};

}  // namespace lithogen::decode
