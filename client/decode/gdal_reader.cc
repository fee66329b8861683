#include "client/decode/gdal_reader.h"

#include <absl/strings/match.h>
#include <fcntl.h>
#include <gdal_frmts.h>
#include <gdal_priv.h>
#include <ogr_spatialref.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <cmath>
#include <set>

#include "client/decode/files.h"
#include "client/decode/image_reader.h"
#include "client/decode/tokenizer.h"
#include "core/schema/input.h"
#include "core/schema/program_folder.h"

namespace lithogen::decode {
namespace {

// The release archive and the wheel bundle the data files of their own GDAL and PROJ, which take
// precedence over any that are installed.
void UseBundledData() {
  const std::filesystem::path data = ProgramFolder().parent_path() / "share/lithogen";
  const std::string proj = data / "proj", gdal = data / "gdal";
  if (!std::filesystem::is_directory(proj)) return;
  const std::array<const char*, 2> paths = {proj.c_str(), nullptr};
  OSRSetPROJSearchPaths(paths.data());
  CPLSetConfigOption("GDAL_DATA", gdal.c_str());
}

void StartGdal(const std::string& extension, bool is_text) {
  CPLSetErrorHandler(CPLQuietErrorHandler);
  UseBundledData();
  for (const auto add : {GDALRegister_GTiff, GDALRegister_AAIGrid, GDALRegister_SRTMHGT,
                         GDALRegister_HFA, GDALRegister_DTED, GDALRegister_USGSDEM,
                         GDALRegister_JPEG, GDALRegister_WEBP, GDALRegister_MEM})
    add();
#ifdef LITHOGEN_NETCDF_PLUGIN
  GDALDriverManager::LoadPlugin("netCDF");
#else
  GDALRegister_netCDF();
#endif
  // The XYZ driver would claim any list of numbers, and EHdr any file that has a header beside it,
  // so they are registered only when needed.
  if (is_text) GDALRegister_XYZ();
  if (std::set<std::string>{".bil", ".bip", ".bsq", ".flt", ".dem"}.contains(extension))
    GDALRegister_EHdr();
  CPLSetConfigOption("AAIGRID_DATATYPE", "Float64");
  CPLSetConfigOption("GTIFF_REPORT_COMPD_CS", "YES");
  CPLSetConfigOption("GDAL_ERROR_ON_LIBJPEG_WARNING", "YES");
  CPLSetConfigOption("RAW_CHECK_FILE_SIZE", "YES");
}

// While this object exists, the process cannot open any file or socket, whatever an untrusted file
// refers to. It works by setting RLIMIT_NOFILE to 0.
class ScopedFileSandbox {
 public:
  ScopedFileSandbox() {
    // Opens PROJ's database while that is still possible. It then stays open.
    OGRSpatialReference().importFromEPSG(32601);
    getrlimit(RLIMIT_NOFILE, &before_);
#ifndef __SANITIZE_ADDRESS__  // The sanitizers open pipes of their own.
    const rlimit none = {0, before_.rlim_max};
    setrlimit(RLIMIT_NOFILE, &none);
#endif
  }
  ~ScopedFileSandbox() { setrlimit(RLIMIT_NOFILE, &before_); }

 private:
  rlimit before_ = {};
};

// Makes a file available to GDAL as the in-memory file `virtual_path`, until the process ends. Text
// is normalized first, because GDAL reads it only as plain bytes.
absl::Status MountInMemory(const std::filesystem::path& path, const std::string& virtual_path,
                           bool is_text) {
  size_t size = std::filesystem::file_size(path);
  void* bytes = nullptr;
  if (is_text) {
    LITHOGEN_ASSIGN_OR_RETURN(const std::string text, NormalizeText(ReadBytes(path)));
    const std::string plain = absl::StrCat(absl::StripAsciiWhitespace(text), "\n");
    size = plain.size();
    bytes = CPLStrdup(plain.c_str());
    if (absl::StrContains(plain, '\0'))
      return Invalid(path.filename().string(), " is not a text file");
  } else {
    const int file = open(path.c_str(), O_RDONLY);
    bytes = mmap(nullptr, std::max<size_t>(size, 1), PROT_READ | PROT_WRITE,
                 MAP_PRIVATE | MAP_NORESERVE, file, 0);
    close(file);
    if (bytes == MAP_FAILED) return Invalid("cannot read ", path.filename().string());
  }
  VSIFCloseL(VSIFileFromMemBuffer(virtual_path.c_str(), static_cast<GByte*>(bytes), size,
                                  is_text ? TRUE : FALSE));
  return absl::OkStatus();
}

// Mounts the file and its sidecar files. Returns the path for GDAL to open.
absl::StatusOr<std::string> MountWithSidecars(const std::filesystem::path& path, bool is_text) {
  const std::string stem = "/vsimem/" + path.stem().string(), own = Extension(path);
  for (const std::string& extension : {std::string(".hdr"), std::string(".prj"), own + ".aux.xml",
                                       own + ".msk", std::string(".ige")}) {
    if (const auto sidecar = FindSidecar(path, extension))
      LITHOGEN_RETURN_IF_ERROR(
          MountInMemory(*sidecar, stem + extension, extension == ".hdr" || extension == ".prj"));
  }
  LITHOGEN_RETURN_IF_ERROR(MountInMemory(path, stem + own, is_text));
  return stem + own;
}

absl::Status Unreadable(const std::filesystem::path& path) {
  const std::string extension = Extension(path), cause = CPLGetLastErrorMsg();
  if (extension == ".hgt")
    return Invalid("not a whole SRTM tile: it is truncated, or not named like N43W114.hgt");
  if ((extension == ".bil" || extension == ".flt") && !FindSidecar(path, ".hdr"))
    return Invalid("its header, ", path.stem().string(),
                   ".hdr, is missing; put it beside the file");
  if (extension == ".las" || extension == ".laz" || extension == ".e57" ||
      absl::StrContains(cause, "Ungridded"))
    return Invalid(
        "it is a point cloud, and not a grid in rows; grid it first, such as with gdal_grid");
  if (CPLGetLastErrorType() != CE_None) return Invalid("the file is truncated or damaged: ", cause);
  return Invalid(
      "not a terrain (GeoTIFF, ESRI ASCII, BIL, IMG, DTED, USGS DEM, SRTM, netCDF, XYZ, PNG, JPEG, "
      "WebP, EXR, RAW) "
      "or a mesh (OBJ, PLY, STL, glTF, FBX)");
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

// Returns the length of the height unit in metres.
double VerticalUnit(GDALRasterBand& band, const OGRSpatialReference* crs,
                    std::vector<std::string>& notes) {
  const std::string unit = absl::AsciiStrToLower(band.GetUnitType());
  if (unit.find("ft") != std::string::npos || unit.find("foot") != std::string::npos ||
      unit.find("feet") != std::string::npos) {
    return unit.find("us") != std::string::npos ? 1200.0 / 3937 : 0.3048;
  }
  if (!unit.empty() || crs == nullptr || crs->IsProjected() == 0 || crs->GetLinearUnits() == 1)
    return 1;
  notes.emplace_back(
      "its heights name no unit; assumed that of its coordinates, which is not the metre");
  return crs->GetLinearUnits();
}

template <typename T>
absl::StatusOr<std::vector<T>> ReadBand(GDALRasterBand& band, GDALDataType type) {
  const int columns = band.GetXSize(), rows = band.GetYSize();
  std::vector<T> values(static_cast<size_t>(columns) * rows);
  if (band.RasterIO(GF_Read, 0, 0, columns, rows, values.data(), columns, rows, type, 0, 0) !=
      CE_None)
    return Invalid("the file is truncated or damaged: ", CPLGetLastErrorMsg());
  return values;
}

// Whether the values are image levels and not metres. Colours are never metres. Greys are metres if
// the file is georeferenced and not in a picture format.
bool IsImage(GDALDataset& dataset, bool georeferenced) {
  GDALRasterBand& band = *dataset.GetRasterBand(1);
  const std::string driver = dataset.GetDriverName();
  const bool levels =
      band.GetRasterDataType() == GDT_Byte || band.GetRasterDataType() == GDT_UInt16;
  return levels && (band.GetColorInterpretation() == GCI_RedBand || driver == "JPEG" ||
                    (driver == "GTiff" && !georeferenced));
}

absl::Status ReadImage(GDALDataset& dataset, const std::vector<uint8_t>& valid,
                       const TerrainHints& hints, Raster& raster) {
  std::vector<Pixel> pixels(valid.size());
  for (int channel = 0; channel < 3; ++channel) {
    GDALRasterBand& band = *dataset.GetRasterBand(dataset.GetRasterCount() >= 3 ? channel + 1 : 1);
    LITHOGEN_ASSIGN_OR_RETURN(const auto levels, ReadBand<uint16_t>(band, GDT_UInt16));
    const GDALColorTable* palette = band.GetColorTable();
    for (size_t i = 0; i < pixels.size(); ++i) {
      const GDALColorEntry* entry =
          palette != nullptr ? palette->GetColorEntry(levels[i]) : nullptr;
      pixels[i][channel] = entry != nullptr
                               ? 257 * std::array{entry->c1, entry->c2, entry->c3}[channel]
                               : levels[i] * (band.GetRasterDataType() == GDT_Byte ? 257 : 1);
      pixels[i][3] = valid[i];
    }
  }
  SetFromPixels(pixels, hints, raster);
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<Raster> ReadWithGdal(const std::filesystem::path& path, const TerrainHints& hints) {
  const bool is_text = std::set<std::string>{".asc", ".txt", ".xyz"}.contains(Extension(path));
  StartGdal(Extension(path), is_text);
  LITHOGEN_ASSIGN_OR_RETURN(const std::string name, MountWithSidecars(path, is_text));
  const ScopedFileSandbox sandbox;
  Raster raster;
  GDALDatasetUniquePtr dataset(GDALDataset::Open(name.c_str(), GDAL_OF_RASTER));
  if (dataset && dataset->GetRasterCount() == 0)
    dataset = OpenLargestSubdataset(*dataset, raster.notes);
  if (!dataset) return Unreadable(path);
  raster.columns = dataset->GetRasterXSize();
  raster.rows = dataset->GetRasterYSize();
  LITHOGEN_RETURN_IF_ERROR(CheckTerrainSize(raster.columns, raster.rows));
  if (std::array<double, 6> transform; dataset->GetGeoTransform(transform.data()) == CE_None)
    raster.transform = transform;
  raster.crs = dataset->GetProjectionRef();
  // A TIFF with a world file counts as georeferenced, as it does in GDAL.
  const bool georeferenced =
      raster.transform || FindSidecar(path, ".tfw") || FindSidecar(path, ".wld");
  GDALRasterBand& band = *dataset->GetRasterBand(1);
  LITHOGEN_ASSIGN_OR_RETURN(const auto valid, ReadBand<uint8_t>(*band.GetMaskBand(), GDT_Byte));
  if (IsImage(*dataset, georeferenced)) {
    LITHOGEN_RETURN_IF_ERROR(ReadImage(*dataset, valid, hints, raster));
    return raster;
  }
  if (dataset->GetRasterCount() > 1)
    raster.notes.push_back(
        absl::StrCat("it has ", dataset->GetRasterCount(), " bands; read the first as heights"));
  const double unit = VerticalUnit(band, dataset->GetSpatialRef(), raster.notes),
               scale = band.GetScale(), offset = band.GetOffset();
  LITHOGEN_ASSIGN_OR_RETURN(raster.values, ReadBand<float>(band, GDT_Float32));
  for (size_t i = 0; i < valid.size(); ++i)
    raster.values[i] =
        valid[i] != 0 ? static_cast<float>((raster.values[i] * scale + offset) * unit) : NAN;
  if (!georeferenced) GuessFloatUnits(raster);
  return raster;
}

}  // namespace lithogen::decode
