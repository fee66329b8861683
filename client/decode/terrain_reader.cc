#include "client/decode/terrain_reader.h"

#include <cmath>
#include <utility>

#include "client/decode/coordinates.h"
#include "client/decode/gaps.h"
#include "client/decode/raster_reader.h"
#include "core/schema/input.h"

namespace lithogen::decode {
namespace {

constexpr double kDefaultCell = 30;     // In metres.
constexpr double kDefaultRelief = 0.1;  // A fraction of the longer side.

// Maps black and white to the ends of the height range. Heights that are already in metres are
// rescaled only if the user gave a range.
void ScaleHeights(Raster& raster, const Options& options, double cell) {
  if (raster.has_units && options.height_range().empty()) return;
  std::vector<double> range(options.height_range().begin(), options.height_range().end());
  if (range.empty()) {
    range = {0, std::ceil(kDefaultRelief * cell * std::max(raster.columns, raster.rows))};
    raster.notes.push_back(
        absl::StrCat("it gives no heights in metres; assumed --height-range 0,", range[1]));
  }
  const auto [low, high] = raster.has_units ? std::ranges::minmax(raster.values)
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

absl::Status ReadTerrain(const std::vector<File>& files, const Options& options, v1::Input& input) {
  LITHOGEN_ASSIGN_OR_RETURN(Raster raster, ReadRasters(files, options));
  LITHOGEN_RETURN_IF_ERROR(CheckTerrainSize(raster.columns, raster.rows));
  const auto is_missing = [](float value) { return std::isnan(value); };
  if (const auto missing = std::ranges::count_if(raster.values, is_missing); missing > 0)
    raster.notes.push_back(absl::StrCat("filled ", missing, " cells that have no data"));

  v1::TerrainInput& terrain = *input.mutable_terrain();
  const double cell = options.cell_size();
  terrain.set_cell_size(cell > 0 ? cell : kDefaultCell);
  if (raster.transform && cell > 0) {
    // --cell-size replaces the file's coordinates, but south-up rows must still be flipped.
    raster.transform = {0, cell, 0, 0, 0, std::copysign(cell, (*raster.transform)[5])};
    raster.crs.clear();
  }
  if (raster.transform) {
    LITHOGEN_RETURN_IF_ERROR(ReprojectToMetres(raster, terrain));
    if (cell > 0) terrain.clear_place();
  } else if (cell == 0) {
    raster.notes.push_back(
        absl::StrCat("it gives no cell size; assumed --cell-size ", kDefaultCell));
  }
  if (std::ranges::all_of(raster.values, is_missing)) return Invalid("none of its cells has data");
  ListGaps(raster, *terrain.mutable_gaps());
  FillGaps(raster);
  ScaleHeights(raster, options, terrain.cell_size());
  CopyValues(raster, input);
  return absl::OkStatus();
}

}  // namespace lithogen::decode
