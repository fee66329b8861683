#include "client/decode/raster_reader.h"

#include <absl/strings/match.h>

#include "client/decode/coordinates.h"
#include "client/decode/crop.h"
#include "client/decode/exr_reader.h"
#include "client/decode/gaps.h"
#include "client/decode/gdal_files.h"
#include "client/decode/gdal_reader.h"
#include "client/decode/image_reader.h"
#include "client/decode/orientation.h"
#include "client/decode/raw_reader.h"
#include "client/decode/tokenizer.h"
#include "client/decode/units.h"
#include "client/decode/warp.h"
#include "client/decode/xyz_reader.h"

namespace lithogen::decode {
namespace {

absl::StatusOr<Raster> ReadValues(const File& file, const Options& options) {
  constexpr size_t kHeadBytes = 256;
  if (file.bytes.empty()) return Invalid("the file is empty");
  if (file.bytes.starts_with("\x89PNG") || file.extension() == ".png")
    return ReadPng(file, options);
  if (file.bytes.starts_with("v/1\x01")) return ReadExr(file, options);
  if ((file.HasExtension({".raw", ".r8", ".r16", ".r32"}) && !file.Sidecar(".hdr")) ||
      options.encoding().starts_with('r'))
    return ReadRaw(file, options);
  const std::string head = absl::AsciiStrToLower(
      NormalizeText(std::string(file.bytes.substr(0, kHeadBytes))).value_or(""));
  const bool is_ascii_grid = file.HasExtension({".asc", ".txt", ".grd"}) &&
                             (absl::StrContains(head, "ncols") || head.starts_with("dsaa"));
  if (!is_ascii_grid && file.HasExtension({".asc", ".csv", ".tsv", ".txt", ".xyz"}))
    return ReadXyz(file);
  return ReadWithGdal(file, options, is_ascii_grid);
}

absl::StatusOr<Raster> ReadRaster(const File& file, const Options& options) {
  LITHOGEN_ASSIGN_OR_RETURN(Raster raster, ReadValues(file, options));
  if (options.cell_size() == 0) LITHOGEN_RETURN_IF_ERROR(ReadWorldFile(file, raster));
  if (raster.transform) StartGdal();
  if (!raster.transform && !raster.has_units) ApplyOrientation(file.bytes, raster);
  ReadProjectionFile(file, raster);
  LITHOGEN_RETURN_IF_ERROR(Crop(options, raster));
  if (options.mask()) raster.has_units = false;
  if (raster.has_units) {
    const double unit = HeightUnit(file, options, raster);
    MarkUndeclaredNodata(unit, raster);
    for (float& value : raster.values) value = static_cast<float>(value * unit);
  } else if (options.height_unit() != 0 && !options.mask()) {
    return Invalid("--height-unit is for a file of heights; for a picture, give --height-range");
  }
  if (options.cell_size() == 0) LITHOGEN_RETURN_IF_ERROR(SettleCrs(raster));
  return raster;
}

}  // namespace

absl::StatusOr<Raster> ReadRasters(const std::vector<File>& files, const Options& options) {
  if (files.size() == 1) return ReadRaster(files[0], options);
  std::vector<Raster> tiles;
  for (const File& file : files) {
    absl::StatusOr<Raster> tile = ReadRaster(file, options);
    if (absl::IsOutOfRange(tile.status())) continue;
    if (!tile.ok()) return Invalid(file.name(), ": ", tile.status().message());
    if (!tile->transform)
      return Invalid(file.name(),
                     " has no coordinates, so it cannot be joined to the other files; give one");
    tiles.push_back(*std::move(tile));
  }
  if (tiles.empty()) return Invalid("--crop holds no cell of any tile");
  return Mosaic(std::move(tiles));
}

}  // namespace lithogen::decode
