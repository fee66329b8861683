#include "client/decode/gdal_files.h"

#include <absl/strings/match.h>

#include "client/decode/tokenizer.h"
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

std::string NewFolder() {
  static int count = 0;
  return absl::StrCat("/vsimem/", ++count, "/");
}

void Mount(const std::string& path, std::string_view bytes, bool copies) {
  void* data = const_cast<char*>(bytes.data());
  if (copies) data = std::memcpy(CPLMalloc(bytes.size() + 1), bytes.data(), bytes.size());
  VSIFCloseL(VSIFileFromMemBuffer(path.c_str(), static_cast<GByte*>(data), bytes.size(),
                                  copies ? TRUE : FALSE));
}

absl::Status MountText(const std::string& path, const std::string& bytes) {
  LITHOGEN_ASSIGN_OR_RETURN(const std::string text, NormalizeText(bytes));
  if (absl::StrContains(text, '\0'))
    return Invalid(CPLGetFilename(path.c_str()), " is not a text file");
  Mount(path, absl::StrCat(absl::StripAsciiWhitespace(text), "\n"), /*copies=*/true);
  return absl::OkStatus();
}

}  // namespace

void StartGdal() {
  static bool is_started = false;
  if (std::exchange(is_started, true)) return;
  const std::set<std::string> allowed = {
      "AAIGrid", "BMP",  "DTED",    "EHdr", "ENVI",   "ESRI Shapefile",
      "GeoJSON", "GPKG", "GS7BG",   "GSAG", "GSBG",   "GTiff",
      "HFA",     "JPEG", "KML",     "MEM",  "netCDF", "PNG",
      "SRTMHGT", "TGA",  "USGSDEM", "WEBP"};
  CPLSetErrorHandler(CPLQuietErrorHandler);
  UseBundledData();
  GDALAllRegister();
  for (int i = GDALGetDriverCount(); i-- > 0;) {
    if (!allowed.contains(GDALGetDriverShortName(GDALGetDriver(i))))
      GDALDeregisterDriver(GDALGetDriver(i));
  }
  CPLSetConfigOption("AAIGRID_DATATYPE", "Float64");
  CPLSetConfigOption("GTIFF_REPORT_COMPD_CS", "YES");
  CPLSetConfigOption("GDAL_ERROR_ON_LIBJPEG_WARNING", "YES");
  CPLSetConfigOption("RAW_CHECK_FILE_SIZE", "YES");
  OGRSpatialReference().importFromEPSG(32601);
  CPLErrorReset();
}

std::string MountBytes(const std::string& name, std::string_view bytes) {
  std::string path = NewFolder() + absl::AsciiStrToLower(name);
  Mount(path, bytes, /*copies=*/false);
  return path;
}

absl::StatusOr<std::string> MountWithSidecars(const File& file, bool is_text) {
  const std::string stem = NewFolder() + file.path.stem().string(), own = file.extension();
  for (const std::string& extension : std::vector<std::string>{
           ".hdr", ".prj", own + ".hdr", own + ".aux.xml", own + ".msk", ".ige", ".shx", ".dbf"}) {
    const std::optional<std::string> sidecar = file.Sidecar(extension);
    if (!sidecar) continue;
    if (extension.ends_with(".hdr") || extension == ".prj") {
      LITHOGEN_RETURN_IF_ERROR(MountText(stem + extension, *sidecar));
    } else {
      Mount(stem + extension, *sidecar, /*copies=*/true);
    }
  }
  if (is_text) LITHOGEN_RETURN_IF_ERROR(MountText(stem + own, std::string(file.bytes)));
  if (!is_text) Mount(stem + own, file.bytes, /*copies=*/false);
  return stem + own;
}

OGRSpatialReference CrsOf(const std::string& wkt) {
  OGRSpatialReference crs(wkt.empty() ? nullptr : wkt.c_str());
  crs.SetAxisMappingStrategy(OAMS_TRADITIONAL_GIS_ORDER);
  return crs;
}

std::string ToWkt(const OGRSpatialReference& crs) {
  char* wkt = nullptr;
  crs.exportToWkt(&wkt);
  return std::unique_ptr<char, void (*)(void*)>(wkt, VSIFree).get();
}

}  // namespace lithogen::decode
