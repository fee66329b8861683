#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "lithogen/v1/input.pb.h"

namespace lithogen::decode {

using Options = v1::FileOptions;
using Transform = std::array<double, 6>;  // GDAL's geotransform, from cell indices to coordinates.

// A grid of heights as read from a file. NaN means no data.
struct Raster {
  size_t size() const { return static_cast<size_t>(columns) * rows; }

  int columns = 0, rows = 0;
  std::vector<float> values = {};
  bool has_units = true;            // If false, values run from 0 for black to 1 for white.
  std::optional<double> unit = {};  // In metres, if the values themselves name one.
  bool is_depth = false;            // They are positive downward.
  std::optional<Transform> transform = {};
  std::string crs = {};  // The coordinate reference system, as WKT.
  bool is_cropped = false;
  std::vector<std::string> notes = {};
};

// Sets the input's notes, and the size and values of its terrain.
inline void CopyValues(const Raster& raster, v1::Input& input) {
  input.mutable_terrain()->set_columns(raster.columns);
  input.mutable_terrain()->set_rows(raster.rows);
  input.mutable_terrain()->mutable_heights()->Assign(raster.values.begin(), raster.values.end());
  input.mutable_notes()->Assign(raster.notes.begin(), raster.notes.end());
}

// Which of a file's red, green, blue and alpha was asked for, from 0.
inline std::optional<int> ChannelOf(const Options& options) {
  if (options.channel().empty()) return std::nullopt;
  return static_cast<int>(std::string_view("rgba").find(options.channel()[0]));
}

}  // namespace lithogen::decode
