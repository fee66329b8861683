#include "core/output/rasters.h"

#include <absl/strings/str_cat.h>

#include "core/output/engines.h"
#include "core/output/geotiff.h"
#include "core/output/png.h"
#include "core/schema/checksum.h"

namespace lithogen {
namespace {

std::string Stem(const std::string& name) { return name.substr(0, name.find('.')); }

// A window of a raster, which repeats its edge where the window passes it.
struct Window {
  int column = 0, row = 0, columns = 0, rows = 0;
};

std::string EncodeWindow(const Heightfield& raster, const Window& window, const std::string& name,
                         std::pair<float, float> range, const Context& context) {
  const bool deep = Stem(name) == "height", raw = !name.ends_with(".png");
  Image picture = {window.columns, window.rows, {}, 1, deep ? 16 : 8};
  picture.bytes.reserve(static_cast<size_t>(window.columns) * window.rows * (deep ? 2 : 1));
  const double scale = (deep ? 65535 : 255) / (double{range.second} - range.first);
  for (int row = window.row; row < window.row + window.rows; ++row) {
    context.StopIfCancelled();
    for (int column = window.column; column < window.column + window.columns; ++column) {
      const float value = std::clamp(
          raster.At(std::min(column, raster.columns - 1), std::min(row, raster.rows - 1)),
          range.first, range.second);
      const auto level = static_cast<unsigned>(std::lround((double{value} - range.first) * scale));
      if (deep && !raw) picture.bytes.push_back(level >> 8);
      picture.bytes.push_back(level & 255);
      if (raw) picture.bytes.push_back(level >> 8);
    }
  }
  return raw ? std::string(picture.bytes.begin(), picture.bytes.end())
             : EncodePng(picture, context);
}

}  // namespace

bool IsRaster(const Scene& scene, const std::string& name) {
  return scene.maps.rasters.contains(Stem(name));
}

std::vector<OutputFile> EncodeRaster(const Maps& maps, const std::string& name, int tile_size,
                                     const Context& context) {
  const std::string stem = Stem(name);
  if (name.ends_with(".tif")) {
    std::vector<OutputFile> files(1);
    files[0] = {name, EncodeGeoTiff(maps.rasters.at(stem)(), maps, context), {}};
    return files;
  }
  const Heightfield raster = maps.rasters.at(stem == "height" ? stem : stem + "_mask")();
  const std::pair<float, float> range =
      stem == "height" ? HeightRange(raster) : std::pair(0.0F, 1.0F);
  const Window whole = name.ends_with(".raw") ? Window{0, 0, UnitySide(raster), UnitySide(raster)}
                                              : Window{0, 0, raster.columns, raster.rows};
  std::vector<OutputFile> files = {{name, EncodeWindow(raster, whole, name, range, context), {}}};
  const int step = tile_size - 1;
  for (int y = 0; tile_size > 0 && y * step + 1 < raster.rows; ++y) {
    for (int x = 0; x * step + 1 < raster.columns; ++x) {
      files.push_back(
          {absl::StrCat(stem, "_x", x, "_y", y, name.substr(stem.size())),
           EncodeWindow(raster, {x * step, y * step, tile_size, tile_size}, name, range, context),
           {}});
    }
  }
  return files;
}

OutputFile EncodeGaps(const Heightfield& gaps, const Context& context) {
  const std::string name = "nodata.png";
  const std::string bytes =
      EncodeWindow(gaps, {0, 0, gaps.columns, gaps.rows}, name, {0, 1}, context);
  return {name, bytes, Sha256(bytes)};
}

}  // namespace lithogen
