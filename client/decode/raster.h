#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

namespace lithogen::decode {

// What the user specifies about a terrain file. Zero or empty means unspecified.
struct TerrainHints {
  double cell_size = 0;
  std::vector<double> height_range;
  std::string encoding;
  std::vector<int> raw_size;
  bool is_mask = false;  // Values are not rescaled, and a missing value becomes 0.
};

// A grid of heights as read from a file. NaN means no data.
struct Raster {
  int columns = 0, rows = 0;
  std::vector<float> values;
  bool in_metres = true;  // If false, values run from 0 for black to 1 for white.
  // GDAL's geotransform, from cell indices to coordinates.
  std::optional<std::array<double, 6>> transform;
  std::string crs;  // The coordinate reference system, as WKT.
  std::vector<std::string> notes;
};

}  // namespace lithogen::decode
