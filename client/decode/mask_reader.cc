#include "client/decode/mask_reader.h"

#include <absl/strings/str_format.h>
#include <gdal_alg.h>
#include <ogrsf_frmts.h>

#include <cmath>

#include "client/decode/coordinates.h"
#include "client/decode/crop.h"
#include "client/decode/gdal_files.h"
#include "client/decode/raster_reader.h"
#include "client/decode/warp.h"

namespace lithogen::decode {
namespace {

using Bounds = std::array<double, 4>;

// A black raster on the terrain's grid, with about `cell` metres between its nodes.
Raster Canvas(const v1::TerrainInput& terrain, double cell) {
  constexpr int kMaxSide = 4096;
  const auto columns = static_cast<int>(terrain.columns()), rows = static_cast<int>(terrain.rows());
  const double most = std::max(kMaxSide / std::max(columns, rows), 1);
  const auto factor =
      static_cast<int>(std::fmin(std::fmax(std::round(terrain.cell_size() / cell), 1), most));
  const double step = terrain.cell_size() / factor, inset = (terrain.cell_size() - step) / 2;
  const v1::MapPlace& place = terrain.place();
  Raster canvas = {
      .columns = (columns - 1) * factor + 1,
      .rows = (rows - 1) * factor + 1,
      .transform = Transform{place.west() + inset, step, 0, place.north() - inset, 0, -step},
      .crs = place.epsg() != 0 ? WktOfEpsg(static_cast<int>(place.epsg()))
                               : terrain.georeference().crs()};
  canvas.values.resize(canvas.size());
  return canvas;
}

absl::Status CheckOverlap(const Bounds& mask, const Raster& canvas) {
  const Bounds terrain = BoundsOf(canvas);
  const double apart = std::hypot(std::max({mask[0] - terrain[2], terrain[0] - mask[2], 0.0}),
                                  std::max({mask[1] - terrain[3], terrain[1] - mask[3], 0.0}));
  if (apart == 0) return absl::OkStatus();
  return Invalid(absl::StrFormat("it lies %.4g km from the terrain; check its coordinate system",
                                 apart / 1000));
}

absl::StatusOr<Raster> Resampled(Raster mask, const v1::TerrainInput& terrain) {
  const Raster coarse = Canvas(terrain, terrain.cell_size());
  LITHOGEN_ASSIGN_OR_RETURN(const Bounds box, BoundsIn(coarse.crs, mask));
  LITHOGEN_RETURN_IF_ERROR(CheckOverlap(box, coarse));
  Raster canvas = Canvas(
      terrain, std::sqrt((box[2] - box[0]) * (box[3] - box[1]) / static_cast<double>(mask.size())));
  canvas.notes = mask.notes;
  LITHOGEN_RETURN_IF_ERROR(WarpOnto(std::move(mask), canvas));
  return canvas;
}

// Gives a picture the coordinates of the terrain's file, if its shape shows that it was painted
// over that, and not over the warped terrain.
void LayOverFile(const v1::TerrainInput& terrain, Raster& mask) {
  constexpr double kMinDifference = 0.02;  // Between two aspect ratios that can be told apart.
  const v1::Georeference& file = terrain.georeference();
  if (file.file_transform_size() != 6 || file.file_columns() == 0 || file.file_rows() == 0) return;
  const double across = 1.0 * mask.columns / file.file_columns(),
               down = 1.0 * mask.rows / file.file_rows();
  const double off_file = std::abs(std::log(across / down)),
               off_warped = std::abs(
                   std::log(1.0 * mask.columns / terrain.columns() * terrain.rows() / mask.rows));
  if (off_file + kMinDifference > off_warped && (across != down || across != std::round(across))) {
    if (off_file < off_warped + kMinDifference)
      mask.notes.emplace_back(
          "it has no coordinates, and the terrain was warped; laid it over the warped terrain, "
          "north up");
    return;
  }
  const auto& t = file.file_transform();
  mask.transform = {t[0], t[1] / across, t[2] / down, t[3], t[4] / across, t[5] / down};
  // A map shows a south-up file with north at the top.
  if (t[2] == 0 && t[5] > 0)
    mask.transform = {t[0], t[1] / across, 0, t[3] + t[5] * file.file_rows(), 0, -t[5] / down};
}

void AddPolygons(const OGRGeometry& shape, OGRMultiPolygon& polygons) {
  const OGRwkbGeometryType type = wkbFlatten(shape.getGeometryType());
  if (type == wkbPolygon) polygons.addGeometry(&shape);
  if (OGR_GT_IsSubClassOf(type, wkbGeometryCollection) == 0) return;
  for (const OGRGeometry* part : *shape.toGeometryCollection()) AddPolygons(*part, polygons);
}

absl::StatusOr<Raster> Rasterized(GDALDataset& dataset, const v1::TerrainInput& terrain) {
  constexpr double kNodesAcross = 2048;
  if (!terrain.has_place())
    return Invalid(
        "polygons can only be laid over a terrain that has coordinates; give one with --terrain");
  Raster canvas = Canvas(
      terrain, terrain.cell_size() * std::max(terrain.columns(), terrain.rows()) / kNodesAcross);
  const OGRSpatialReference crs = CrsOf(canvas.crs);
  OGRMultiPolygon polygons;
  for (OGRLayer* layer : dataset.GetLayers()) {
    for (const auto& feature : *layer) {
      OGRGeometry* shape = feature->GetGeometryRef();
      if (shape == nullptr) continue;
      if (!crs.IsEmpty() && shape->getSpatialReference() != nullptr &&
          shape->transformTo(const_cast<OGRSpatialReference*>(&crs)) != OGRERR_NONE)
        return Invalid("it lies beyond the reach of the terrain's coordinate system");
      AddPolygons(*shape, polygons);
    }
  }
  if (polygons.IsEmpty() != 0)
    return Invalid("it has no polygons; points and lines select nothing");
  OGREnvelope box;
  polygons.getEnvelope(&box);
  LITHOGEN_RETURN_IF_ERROR(CheckOverlap({box.MinX, box.MinY, box.MaxX, box.MaxY}, canvas));
  const GDALDatasetUniquePtr target = AsDataset(canvas);
  // Each is drawn by itself, so that two that overlap do not cancel.
  std::vector<OGRGeometryH> handles;
  for (OGRPolygon* polygon : polygons) handles.push_back(OGRGeometry::ToHandle(polygon));
  std::vector<double> whites(handles.size(), 1);
  int band = 1;
  if (GDALRasterizeGeometries(target.get(), 1, &band, static_cast<int>(handles.size()),
                              handles.data(), nullptr, nullptr, whites.data(), nullptr, nullptr,
                              nullptr) != CE_None)
    return Invalid("cannot draw its polygons: ", CPLGetLastErrorMsg());
  target->FlushCache();
  return canvas;
}

absl::StatusOr<Raster> ReadPlaced(const std::vector<File>& files, const Options& options,
                                  const v1::TerrainInput& terrain) {
  if (terrain.has_place()) StartGdal();
  const bool is_text = files[0].HasExtension({".geojson", ".json", ".kml"});
  if (is_text || files[0].HasExtension({".shp", ".gpkg"})) {
    if (files.size() > 1)
      return Invalid("it has both ", files[0].name(), " and ", files[1].name(), "; give one");
    StartGdal();
    LITHOGEN_ASSIGN_OR_RETURN(const std::string name, MountWithSidecars(files[0], is_text));
    const ScopedFileSandbox sandbox;
    const GDALDatasetUniquePtr dataset(GDALDataset::Open(name.c_str(), GDAL_OF_VECTOR));
    if (dataset && dataset->GetLayerCount() > 0) return Rasterized(*dataset, terrain);
    if (files[0].extension() != ".gpkg")
      return Invalid("not a whole GeoJSON, KML or shapefile. ", CPLGetLastErrorMsg());
  }
  LITHOGEN_ASSIGN_OR_RETURN(Raster mask, ReadRasters(files, options));
  std::ranges::replace_if(
      mask.values, [](float value) { return std::isnan(value); }, 0);
  if (!terrain.has_place()) {
    if (!mask.transform) return mask;
    mask.notes.emplace_back(
        "it has coordinates, but no terrain with coordinates came with it; stretched it over the "
        "whole");
    LITHOGEN_RETURN_IF_ERROR(WarpNorthUp("", mask));
    return mask;
  }
  if (!mask.transform) LayOverFile(terrain, mask);
  if (!mask.transform) return mask;
  if (mask.crs.empty()) mask.crs = terrain.georeference().file_crs();
  return Resampled(std::move(mask), terrain);
}

}  // namespace

absl::Status ReadMask(const std::vector<File>& files, const Options& options,
                      const v1::TerrainInput& terrain, v1::Input& input) {
  LITHOGEN_ASSIGN_OR_RETURN(Raster mask, ReadPlaced(files, options, terrain));
  std::ranges::replace_if(
      mask.values, [](float value) { return std::isnan(value); }, 0);
  input.mutable_terrain()->set_cell_size(1);
  CopyValues(mask, input);
  return absl::OkStatus();
}

}  // namespace lithogen::decode
