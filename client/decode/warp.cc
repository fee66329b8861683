#include "client/decode/warp.h"

#include <absl/strings/str_format.h>
#include <gdal_frmts.h>
#include <gdal_utils.h>

#include <cmath>

#include "client/decode/crop.h"
#include "client/decode/gdal_files.h"
#include "core/schema/input.h"

namespace lithogen::decode {
namespace {

// Runs gdalwarp into `target`, or into a new dataset if that is null.
GDALDatasetH Warp(Raster& source, GDALDataset* target, const std::vector<std::string>& more) {
  CPLStringList arguments(CSLTokenizeString("-r bilinear -srcnodata nan"));
  for (const std::string& word : more) arguments.AddString(word.c_str());
  const std::unique_ptr<GDALWarpAppOptions, void (*)(GDALWarpAppOptions*)> options(
      GDALWarpAppOptionsNew(arguments.List(), nullptr), GDALWarpAppOptionsFree);
  const GDALDatasetUniquePtr dataset = AsDataset(source);
  GDALDatasetH handle = dataset.get();
  GDALRegister_VRT();  // The warper needs it. No file is opened before it is removed again.
  GDALDatasetH warped =
      GDALWarp(target != nullptr ? nullptr : "", target, 1, &handle, options.get(), nullptr);
  GDALDeregisterDriver(GDALGetDriverByName("VRT"));
  return warped;
}

double Area(const std::array<double, 4>& box) {
  return std::max(box[2] - box[0], 0.0) * std::max(box[3] - box[1], 0.0);
}

}  // namespace

GDALDatasetUniquePtr AsDataset(Raster& raster) {
  GDALDatasetUniquePtr dataset(GetGDALDriverManager()->GetDriverByName("MEM")->Create(
      "", raster.columns, raster.rows, 0, GDT_Float32, nullptr));
  CPLStringList options;
  options.SetNameValue("DATAPOINTER", absl::StrFormat("%p", raster.values.data()).c_str());
  dataset->AddBand(GDT_Float32, options.List());
  dataset->SetGeoTransform(raster.transform->data());
  if (CrsOf(raster.crs).IsLocal() == 0) dataset->SetProjection(raster.crs.c_str());
  return dataset;
}

bool NeedsTransform(const std::string& from, const std::string& to) {
  const OGRSpatialReference a = CrsOf(from), b = CrsOf(to);
  return !a.IsEmpty() && !b.IsEmpty() && a.IsLocal() == 0 && b.IsLocal() == 0 && a.IsSame(&b) == 0;
}

absl::StatusOr<std::array<double, 4>> BoundsIn(const std::string& crs, const Raster& raster) {
  constexpr int kPointsOnASide = 21;
  std::array<double, 4> box = BoundsOf(raster);
  if (!NeedsTransform(raster.crs, crs)) return box;
  const OGRSpatialReference from = CrsOf(raster.crs), to = CrsOf(crs);
  const std::unique_ptr<OGRCoordinateTransformation> change(
      OGRCreateCoordinateTransformation(&from, &to));
  auto& [west, south, east, north] = box;
  if (!change ||
      change->TransformBounds(west, south, east, north, &west, &south, &east, &north,
                              kPointsOnASide) == 0 ||
      !std::isfinite(west + south + east + north))
    return Invalid("it lies beyond the reach of the terrain's coordinate system");
  return box;
}

absl::Status WarpOnto(Raster source, Raster& target) {
  if (!NeedsTransform(source.crs, target.crs)) source.crs = target.crs;
  const GDALDatasetUniquePtr dataset = AsDataset(target);
  if (Warp(source, dataset.get(), {}) == nullptr)
    return Invalid("cannot resample it: ", CPLGetLastErrorMsg());
  dataset->FlushCache();
  return absl::OkStatus();
}

absl::Status WarpNorthUp(const std::string& crs, Raster& raster) {
  const Transform t = *raster.transform;
  const std::string cell = absl::StrFormat("%.12g", std::sqrt(std::abs(t[1] * t[5] - t[2] * t[4])));
  std::vector<std::string> arguments = {"-of", "MEM", "-dstnodata", "nan"};
  if (crs.empty()) arguments.insert(arguments.end(), {"-tr", cell, cell});
  if (!crs.empty()) arguments.insert(arguments.end(), {"-t_srs", crs});
  const GDALDatasetUniquePtr warped(GDALDataset::FromHandle(Warp(raster, nullptr, arguments)));
  if (!warped) return Invalid("cannot bring it to metres: ", CPLGetLastErrorMsg());
  raster.columns = warped->GetRasterXSize();
  raster.rows = warped->GetRasterYSize();
  raster.values.resize(raster.size());
  warped->GetGeoTransform(raster.transform->data());
  if (!crs.empty()) raster.crs = crs;
  const CPLErr read = warped->GetRasterBand(1)->RasterIO(GF_Read, 0, 0, raster.columns, raster.rows,
                                                         raster.values.data(), raster.columns,
                                                         raster.rows, GDT_Float32, 0, 0);
  return read == CE_None ? absl::OkStatus() : Invalid(CPLGetLastErrorMsg());
}

absl::StatusOr<Raster> Mosaic(std::vector<Raster> tiles) {
  constexpr double kMaxOverlap = 0.9;  // Of the smaller of two tiles.
  constexpr double kSlack = 0.01;      // In cells.
  constexpr double kMaxSide = 1e9;
  const Transform t = *tiles[0].transform;
  const double width = std::hypot(t[1], t[4]), height = std::hypot(t[2], t[5]);
  std::vector<std::array<double, 4>> boxes;
  std::array<double, 4> all = BoundsOf(tiles[0]);
  const std::array<double, 4> first = all;
  for (const Raster& tile : tiles) {
    if (tile.has_units != tiles[0].has_units)
      return Invalid("some of the tiles are pictures, and some have heights; give one kind");
    LITHOGEN_ASSIGN_OR_RETURN(const auto box, BoundsIn(tiles[0].crs, tile));
    for (const auto& other : boxes) {
      const double shared = Area({std::max(box[0], other[0]), std::max(box[1], other[1]),
                                  std::min(box[2], other[2]), std::min(box[3], other[3])});
      if (shared > kMaxOverlap * std::min(Area(box), Area(other)))
        return Invalid("two of the files cover the same ground; give one of them");
    }
    boxes.push_back(box);
    all = {std::min(all[0], box[0]), std::min(all[1], box[1]), std::max(all[2], box[2]),
           std::max(all[3], box[3])};
  }
  const auto cells = [&](double length, double cell) {
    return std::min(std::ceil(length / cell - kSlack), kMaxSide);
  };
  const double west = first[0] - width * cells(first[0] - all[0], width),
               north = first[3] + height * cells(all[3] - first[3], height);
  Raster whole = {.columns = static_cast<int>(cells(all[2] - west, width)),
                  .rows = static_cast<int>(cells(north - all[1], height)),
                  .has_units = tiles[0].has_units,
                  .transform = Transform{west, width, 0, north, 0, -height},
                  .crs = tiles[0].crs};
  LITHOGEN_RETURN_IF_ERROR(CheckTerrainSize(whole.columns, whole.rows));
  whole.values.assign(whole.size(), NAN);
  for (Raster& tile : tiles) {
    for (const std::string& note : tile.notes) {
      if (std::ranges::count(whole.notes, note) == 0) whole.notes.push_back(note);
    }
    LITHOGEN_RETURN_IF_ERROR(WarpOnto(std::move(tile), whole));
  }
  return whole;
}

}  // namespace lithogen::decode
