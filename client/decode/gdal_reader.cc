#include "client/decode/gdal_reader.h"

#include <absl/strings/match.h>

#include <cmath>

#include "client/decode/crop.h"
#include "client/decode/gdal_files.h"
#include "client/decode/image_reader.h"
#include "client/decode/units.h"
#include "core/schema/input.h"
#include "core/schema/names.h"

namespace lithogen::decode {
namespace {

absl::Status Unreadable(const File& file) {
  if (file.extension() == ".hgt")
    return Invalid("not a whole SRTM tile: it is truncated, or not named like N43W114.hgt");
  if (file.HasExtension({".bil", ".bip", ".bsq", ".flt"}) && !file.Sidecar(".hdr"))
    return Invalid("its header, ", file.path.stem().string(),
                   ".hdr, is missing; put it beside the file");
  if (file.HasExtension({".las", ".laz", ".e57"}))
    return Invalid(
        "it is a point cloud, and not a grid in rows; grid it first, such as with gdal_grid");
  if (file.HasExtension({".geojson", ".kml", ".shp"}))
    return Invalid("it holds shapes, and no heights; it can be a mask");
  if (file.bytes.substr(0, 1024).find("<VRTDataset") != std::string_view::npos)
    return Invalid(
        "not a terrain, but a VRT, which points at other files; repeat --terrain for each of "
        "those");
  if (CPLGetLastErrorType() != CE_None)
    return Invalid("the file is truncated or damaged: ", CPLGetLastErrorMsg());
  return Invalid(
      "not a terrain (GeoTIFF, ESRI ASCII, BIL, ENVI, IMG, DTED, USGS DEM, SRTM, netCDF, "
      "GeoPackage, Surfer, XYZ, CSV, PNG, JPEG, "
      "WebP, TGA, BMP, EXR, RAW) or a mesh (OBJ, PLY, STL, glTF, FBX)");
}

// Opens the largest grid of a file that has several variables (subdatasets).
GDALDatasetUniquePtr OpenLargestSubdataset(GDALDataset& whole, std::vector<std::string>& notes) {
  GDALDatasetUniquePtr best;
  const auto cells = [](GDALDataset& d) {
    return int64_t{d.GetRasterXSize()} * d.GetRasterYSize();
  };
  for (int i = 1; const char* name = whole.GetMetadataItem(
                      absl::StrCat("SUBDATASET_", i, "_NAME").c_str(), "SUBDATASETS");
       ++i) {
    GDALDatasetUniquePtr part(GDALDataset::Open(name, GDAL_OF_RASTER));
    if (part && part->GetRasterCount() > 0 && (!best || cells(*part) > cells(*best)))
      best = std::move(part);
  }
  if (best) {
    const std::string name = best->GetDescription();
    notes.push_back(absl::StrCat("it has several grids; read ", name.substr(name.rfind(':') + 1),
                                 " as heights"));
  }
  return best;
}

template <typename T>
absl::StatusOr<std::vector<T>> ReadBand(GDALRasterBand& band, const Window& w, GDALDataType type) {
  std::vector<T> values(static_cast<size_t>(w.columns) * w.rows);
  if (band.RasterIO(GF_Read, w.column, w.row, w.columns, w.rows, values.data(), w.columns, w.rows,
                    type, 0, 0) != CE_None)
    return Invalid("the file is truncated or damaged: ", CPLGetLastErrorMsg());
  return values;
}

// From 0 for a cell without data to 255. GDAL's mask follows an alpha band only if that has
// integers.
absl::StatusOr<std::vector<uint8_t>> ReadCoverage(GDALDataset& dataset, const Window& window) {
  GDALRasterBand &first = *dataset.GetRasterBand(1),
                 &last = *dataset.GetRasterBand(dataset.GetRasterCount());
  LITHOGEN_ASSIGN_OR_RETURN(auto coverage,
                            ReadBand<uint8_t>(*first.GetMaskBand(), window, GDT_Byte));
  if (&last == &first || last.GetColorInterpretation() != GCI_AlphaBand ||
      (first.GetMaskFlags() & GMF_ALPHA) != 0)
    return coverage;
  LITHOGEN_ASSIGN_OR_RETURN(const auto alpha, ReadBand<float>(last, window, GDT_Float32));
  const float opaque = std::ranges::max(alpha);
  for (size_t i = 0; i < alpha.size() && opaque > 0; ++i)
    coverage[i] = alpha[i] > 0 ? static_cast<uint8_t>(std::ceil(std::fmin(alpha[i] / opaque, 1.0F) *
                                                                static_cast<float>(coverage[i])))
                               : 0;
  return coverage;
}

// Whether the values are image levels and not metres. Colours are never metres. Greys are metres if
// the file is georeferenced and not in a picture format.
bool IsImage(GDALDataset& dataset, bool georeferenced) {
  GDALRasterBand& band = *dataset.GetRasterBand(1);
  const std::string driver = dataset.GetDriverName();
  const bool levels =
      band.GetRasterDataType() == GDT_Byte || band.GetRasterDataType() == GDT_UInt16;
  return levels && (band.GetColorInterpretation() == GCI_RedBand ||
                    std::set<std::string>{"BMP", "JPEG", "TGA"}.contains(driver) ||
                    (driver == "GTiff" && !georeferenced));
}

absl::Status ReadImage(GDALDataset& dataset, const Window& window,
                       const std::vector<uint8_t>& coverage, const Options& options,
                       Raster& raster) {
  constexpr int kByteToShort = 257;
  std::vector<Pixel> pixels(coverage.size());
  for (size_t i = 0; i < pixels.size(); ++i) pixels[i][3] = kByteToShort * coverage[i];
  const int bands = dataset.GetRasterCount();
  for (int channel = 0; channel < (bands >= 4 && ChannelOf(options) == 3 ? 4 : 3); ++channel) {
    GDALRasterBand& band = *dataset.GetRasterBand(bands >= 3 ? channel + 1 : 1);
    LITHOGEN_ASSIGN_OR_RETURN(const auto levels, ReadBand<uint16_t>(band, window, GDT_UInt16));
    const GDALColorTable* palette = band.GetColorTable();
    for (size_t i = 0; i < pixels.size(); ++i) {
      const GDALColorEntry* entry =
          palette != nullptr ? palette->GetColorEntry(levels[i]) : nullptr;
      pixels[i][channel] =
          entry != nullptr
              ? kByteToShort * std::array{entry->c1, entry->c2, entry->c3, entry->c4}[channel]
              : levels[i] * (band.GetRasterDataType() == GDT_Byte ? kByteToShort : 1);
    }
  }
  return SetFromPixels(std::move(pixels), options, raster);
}

// The band's unit, and its sense by the CF conventions.
void ReadUnit(GDALRasterBand& band, Raster& raster) {
  const auto item = [&](const char* name) {
    const char* value = band.GetMetadataItem(name);
    return absl::AsciiStrToLower(value != nullptr ? value : "");
  };
  const std::string unit = *band.GetUnitType() != 0 ? band.GetUnitType() : item("units");
  raster.unit = UnitIn(unit);
  if (!raster.unit && !unit.empty())
    raster.notes.push_back(
        absl::StrCat("its unit, ", Quoted(unit), ", is no known length; give --height-unit"));
  raster.is_depth = item("positive").empty() ? absl::StrContains(item("standard_name"), "depth")
                                             : item("positive") == "down";
}

}  // namespace

absl::StatusOr<Raster> ReadWithGdal(const File& file, const Options& options, bool is_text) {
  StartGdal();
  LITHOGEN_ASSIGN_OR_RETURN(const std::string name, MountWithSidecars(file, is_text));
  const bool has_world_file = file.Sidecar(".tfw") || file.Sidecar(".wld");
  std::optional<ScopedFileSandbox> sandbox(std::in_place);
  Raster raster;
  CPLErrorReset();
  GDALDatasetUniquePtr dataset(GDALDataset::Open(name.c_str(), GDAL_OF_RASTER));
  if (dataset && dataset->GetRasterCount() == 0)
    dataset = OpenLargestSubdataset(*dataset, raster.notes);
  if (!dataset) {
    sandbox.reset();
    return Unreadable(file);
  }
  raster.columns = dataset->GetRasterXSize();
  raster.rows = dataset->GetRasterYSize();
  Window window = {0, 0, raster.columns, raster.rows};
  if (Transform transform; dataset->GetGeoTransform(transform.data()) == CE_None) {
    raster.transform = transform;
    LITHOGEN_ASSIGN_OR_RETURN(window, NarrowToCrop(options, raster));
  }
  if (raster.columns > 1 && raster.rows > 1)
    LITHOGEN_RETURN_IF_ERROR(CheckTerrainSize(raster.columns, raster.rows));
  raster.crs = dataset->GetProjectionRef();
  // A TIFF with a world file counts as georeferenced, as it does in GDAL.
  const bool georeferenced = raster.transform || has_world_file;
  LITHOGEN_ASSIGN_OR_RETURN(const auto coverage, ReadCoverage(*dataset, window));
  if (IsImage(*dataset, georeferenced)) {
    LITHOGEN_RETURN_IF_ERROR(ReadImage(*dataset, window, coverage, options, raster));
    return raster;
  }
  const int bands = dataset->GetRasterCount(), chosen = ChannelOf(options).value_or(0) + 1;
  if (chosen > bands) return Invalid("it has no ", options.channel(), " channel");
  const bool has_alpha = dataset->GetRasterBand(bands)->GetColorInterpretation() == GCI_AlphaBand;
  if (bands > (has_alpha ? 2 : 1) && !ChannelOf(options))
    raster.notes.push_back(absl::StrCat("it has ", bands, " bands; read the first"));
  GDALRasterBand& band = *dataset->GetRasterBand(chosen);
  if (!options.mask() && options.height_unit() == 0) ReadUnit(band, raster);
  const double scale = band.GetScale(), offset = band.GetOffset();
  LITHOGEN_ASSIGN_OR_RETURN(raster.values, ReadBand<float>(band, window, GDT_Float32));
  for (size_t i = 0; i < coverage.size(); ++i) {
    const double opacity = options.mask() ? coverage[i] / 255.0 : 1;
    raster.values[i] =
        coverage[i] != 0 ? static_cast<float>((raster.values[i] * scale + offset) * opacity) : NAN;
  }
  if (!georeferenced && !raster.unit) GuessFloatUnits(options, raster);
  return raster;
}

}  // namespace lithogen::decode
