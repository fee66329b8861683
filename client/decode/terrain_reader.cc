#include "client/decode/terrain_reader.h"

#include <cmath>
#include <set>
#include <utility>

#include "client/decode/coordinates.h"
#include "client/decode/exr_reader.h"
#include "client/decode/files.h"
#include "client/decode/gaps.h"
#include "client/decode/gdal_reader.h"
#include "client/decode/image_reader.h"
#include "core/schema/status.h"

namespace lithogen::decode {
namespace {

constexpr double kDefaultCell = 30;     // In metres.
constexpr double kDefaultRelief = 0.1;  // A fraction of the longer side.

absl::StatusOr<Raster> ReadRaster(const std::filesystem::path& path, const TerrainHints& hints) {
  std::string magic(4, 0);
  std::ifstream(path, std::ios::binary).read(magic.data(), 4);
  if (magic == "\x89PNG" || Extension(path) == ".png") return ReadPng(path, hints);
  if (magic == "v/1\x01") return ReadExr(path);
  const bool raw = std::set<std::string>{".raw", ".r8", ".r16", ".r32"}.contains(Extension(path));
  return raw || hints.encoding.starts_with('r') ? ReadRaw(path, hints) : ReadWithGdal(path, hints);
}

// Maps black and white to the ends of the height range. Heights that are already in metres are
// rescaled only if the user gave a range.
void ScaleHeights(Raster& raster, const TerrainHints& hints, double cell) {
  if (raster.in_metres && hints.height_range.empty()) return;
  std::vector<double> range = hints.height_range;
  if (range.empty()) {
    range = {0, std::ceil(kDefaultRelief * cell * std::max(raster.columns, raster.rows))};
    raster.notes.push_back(
        absl::StrCat("it gives no heights in metres; assumed --height-range 0,", range[1]));
  }
  const auto [low, high] = raster.in_metres ? std::ranges::minmax(raster.values)
                                            : std::ranges::minmax_result<float>{0, 1};
  for (float& value : raster.values)
    value = static_cast<float>(range[0] + (range[1] - range[0]) * (value - low) /
                                              std::max(high - low, 1e-30F));
}

void ListGaps(const Raster& raster, google::protobuf::RepeatedField<uint32_t>& runs) {
  uint32_t length = 0;
  for (const float value : raster.values) {
    if (std::isnan(value) != (runs.size() % 2 == 1)) runs.Add(std::exchange(length, 0));
    ++length;
  }
  if (runs.size() % 2 == 1) runs.Add(length);
}

}  // namespace

absl::Status ReadTerrain(const std::filesystem::path& path, const TerrainHints& hints,
                         v1::Input& input) {
  if (!hints.height_range.empty() && !(hints.height_range[0] < hints.height_range[1])) {
    return Invalid("--height-range ", hints.height_range[0], ",", hints.height_range[1],
                   ": write LOW,HIGH with LOW under HIGH");
  }
  absl::StatusOr<Raster> read = ReadRaster(path, hints);
  LITHOGEN_RETURN_IF_ERROR(read.status());
  Raster& raster = *read;
  if (!hints.is_mask && hints.cell_size == 0) LITHOGEN_RETURN_IF_ERROR(ReadWorldFile(path, raster));
  ReadProjectionFile(path, raster);
  const auto is_missing = [](float value) { return std::isnan(value); };
  if (hints.is_mask) {
    std::ranges::replace_if(raster.values, is_missing, 0);
    raster.in_metres = false;
  }
  if (raster.in_metres) MarkUndeclaredNodata(raster);
  const auto missing = std::ranges::count_if(raster.values, is_missing);
  if (missing > 0)
    raster.notes.push_back(absl::StrCat("filled ", missing, " cells that have no data"));

  v1::TerrainInput& terrain = *input.mutable_terrain();
  terrain.set_cell_size(hints.cell_size > 0 ? hints.cell_size : kDefaultCell);
  if (raster.transform && hints.cell_size > 0) {
    // --cell-size replaces the file's coordinates, but south-up rows must still be flipped.
    raster.transform = {
        0, hints.cell_size, 0, 0, 0, std::copysign(hints.cell_size, (*raster.transform)[5])};
    raster.crs.clear();
    raster.transform->at(0) = 1000;  // Too large to be mistaken for degrees.
  }
  if (raster.transform) {
    const absl::StatusOr<int> epsg = ReprojectToMetres(raster);
    LITHOGEN_RETURN_IF_ERROR(epsg.status());
    terrain.set_cell_size((*raster.transform)[1]);
    terrain.mutable_place()->set_epsg(*epsg);
    terrain.mutable_place()->set_west((*raster.transform)[0]);
    terrain.mutable_place()->set_north((*raster.transform)[3]);
    if (hints.cell_size > 0) terrain.clear_place();
  } else if (hints.cell_size == 0 && !hints.is_mask) {
    raster.notes.push_back(
        absl::StrCat("it gives no cell size; assumed --cell-size ", kDefaultCell));
  }
  if (std::ranges::all_of(raster.values, is_missing)) return Invalid("none of its cells has data");
  if (!hints.is_mask) ListGaps(raster, *terrain.mutable_gaps());
  FillGaps(raster);
  if (!hints.is_mask) ScaleHeights(raster, hints, terrain.cell_size());
  terrain.set_columns(raster.columns);
  terrain.set_rows(raster.rows);
  terrain.mutable_heights()->Assign(raster.values.begin(), raster.values.end());
  input.mutable_notes()->Assign(raster.notes.begin(), raster.notes.end());
  return absl::OkStatus();
}

}  // namespace lithogen::decode
