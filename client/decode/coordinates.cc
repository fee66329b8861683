#include "client/decode/coordinates.h"

#include <absl/strings/numbers.h>
#include <absl/strings/str_format.h>
#include <gdal_frmts.h>
#include <gdal_priv.h>
#include <gdal_utils.h>
#include <ogr_spatialref.h>

#include <cmath>
#include <numbers>

#include "client/decode/files.h"
#include "client/decode/tokenizer.h"

namespace lithogen::decode {
namespace {

constexpr double kRadians = std::numbers::pi / 180;

std::string ToWkt(const OGRSpatialReference& crs) {
  char* wkt = nullptr;
  crs.exportToWkt(&wkt);
  return std::unique_ptr<char, void (*)(void*)>(wkt, VSIFree).get();
}

// Guesses whether a raster without a CRS is in degrees. It must fit on a globe, and its cells must
// be too small to be metres, either in absolute size or for the height differences between them.
bool LooksLikeDegrees(const Raster& raster) {
  // The smallest plausible cell size in metres, and the steepest plausible mean slope.
  constexpr double kMinCell = 0.02, kSteepest = 4;
  const auto& t = *raster.transform;
  const double slack = std::abs(t[5]);
  if (std::max(std::abs(t[0]), std::abs(t[0] + t[1] * raster.columns)) > 360 + slack ||
      std::max(std::abs(t[3]), std::abs(t[3] + t[5] * raster.rows)) > 90 + slack)
    return false;
  double steps = 0, count = 0;
  for (size_t i = raster.columns; i < raster.values.size(); ++i) {
    const double step = std::abs(raster.values[i] - raster.values[i - 1]) +
                        std::abs(raster.values[i] - raster.values[i - raster.columns]);
    if (std::isnan(step) || i % raster.columns == 0) continue;
    steps += step / 2;
    ++count;
  }
  return std::abs(t[1]) < kMinCell ||
         (raster.in_metres && std::abs(t[1]) <= 1 && steps > kSteepest * count * std::abs(t[1]));
}

struct Target {
  std::string crs;  // Empty if the raster keeps its own CRS.
  int epsg = 0;
};

absl::StatusOr<Target> ChooseTarget(const Raster& raster, const OGRSpatialReference& crs,
                                    int epsg) {
  constexpr double kEarth = 6.37e6, kWidestZone = 2e6;  // In metres.
  constexpr double kScaleTolerance = 0.01;
  const char* projection = crs.GetAttrValue("PROJECTION");
  const bool stretched =
      projection != nullptr && (std::string_view(projection).starts_with("Mercator") ||
                                std::string_view(projection) == "Equirectangular");
  const bool metric = crs.IsProjected() != 0 && crs.GetLinearUnits() == 1;
  if (crs.IsLocal() != 0 || (metric && epsg != 0 && !stretched)) return Target{"", epsg};
  // Transform the raster's centre, and the next cell to the east.
  const auto& t = *raster.transform;
  const double east = t[0] + (t[1] * raster.columns + t[2] * raster.rows) / 2,
               north = t[3] + (t[4] * raster.columns + t[5] * raster.rows) / 2;
  std::array<double, 2> x = {east, east + t[1]}, y = {north, north + t[4]};
  const bool on_earth = std::abs(crs.GetSemiMajor() / kEarth - 1) < 0.01;
  OGRSpatialReference degrees;
  on_earth ? degrees.SetWellKnownGeogCS("CRS84") : degrees.CopyGeogCSFrom(&crs);
  degrees.SetAxisMappingStrategy(OAMS_TRADITIONAL_GIS_ORDER);
  const std::unique_ptr<OGRCoordinateTransformation> to_degrees(
      OGRCreateCoordinateTransformation(&crs, &degrees));
  if (!to_degrees || to_degrees->Transform(2, x.data(), y.data()) == 0 || std::abs(y[0]) > 90)
    return Invalid("its coordinates lie nowhere on its planet; give --cell-size");
  const double cell =
      crs.GetSemiMajor() * kRadians *
      std::hypot(std::remainder(x[1] - x[0], 360) * std::cos(y[0] * kRadians), y[1] - y[0]);
  if (on_earth && cell * raster.columns < kWidestZone) {
    const int zone = (y[0] < 0 ? 32701 : 32601) +
                     (static_cast<int>(std::floor((x[0] + 180) / 6)) % 60 + 60) % 60;
    return Target{absl::StrCat("EPSG:", zone), zone};
  }
  if (metric && std::abs(cell / std::hypot(t[1], t[4]) - 1) < kScaleTolerance)
    return Target{"", epsg};
  OGRSpatialReference flat;
  flat.CopyGeogCSFrom(&degrees);
  flat.SetEquirectangular2(0, x[0], y[0], 0, 0);
  return Target{ToWkt(flat), 0};
}

// Warps the raster into the CRS `target`, or within its own CRS if `target` is empty.
absl::Status Warp(Raster& raster, const std::string& target) {
  GDALRegister_MEM();
  GDALRegister_VRT();  // The warper needs it; no file is opened after this.
  const GDALDatasetUniquePtr source(GetGDALDriverManager()->GetDriverByName("MEM")->Create(
      "", raster.columns, raster.rows, 1, GDT_Float32, nullptr));
  source->SetGeoTransform(raster.transform->data());
  source->SetProjection(raster.crs.c_str());
  const auto transfer = [&](GDALDataset& dataset, GDALRWFlag way) {
    return dataset.GetRasterBand(1)->RasterIO(way, 0, 0, raster.columns, raster.rows,
                                              raster.values.data(), raster.columns, raster.rows,
                                              GDT_Float32, 0, 0) == CE_None;
  };
  CPLStringList arguments(CSLTokenizeString("-of MEM -r bilinear -srcnodata nan -dstnodata nan"));
  if (!target.empty()) arguments.AddString("-t_srs").AddString(target.c_str());
  if (target.empty()) {
    const auto& t = *raster.transform;
    const std::string cell =
        absl::StrFormat("%.12g", std::sqrt(std::abs(t[1] * t[5] - t[2] * t[4])));
    arguments.AddString("-tr").AddString(cell.c_str()).AddString(cell.c_str());
  }
  const std::unique_ptr<GDALWarpAppOptions, void (*)(GDALWarpAppOptions*)> options(
      GDALWarpAppOptionsNew(arguments.List(), nullptr), GDALWarpAppOptionsFree);
  GDALDatasetH handle = source.get();
  const GDALDatasetUniquePtr warped(
      transfer(*source, GF_Write)
          ? GDALDataset::FromHandle(GDALWarp("", nullptr, 1, &handle, options.get(), nullptr))
          : nullptr);
  if (!warped) return Invalid("cannot bring it to metres: ", CPLGetLastErrorMsg());
  raster.columns = warped->GetRasterXSize();
  raster.rows = warped->GetRasterYSize();
  raster.values.resize(static_cast<size_t>(raster.columns) * raster.rows);
  warped->GetGeoTransform(raster.transform->data());
  return transfer(*warped, GF_Read) ? absl::OkStatus() : Invalid(CPLGetLastErrorMsg());
}

}  // namespace

absl::Status ReadWorldFile(const std::filesystem::path& path, Raster& raster) {
  const std::string own = Extension(path);
  if (raster.transform || own.size() < 3) return absl::OkStatus();
  for (const std::string& extension :
       {std::string{'.', own[1], own.back(), 'w'}, own + "w", std::string(".wld")}) {
    const auto sidecar = FindSidecar(path, extension);
    if (!sidecar) continue;
    LITHOGEN_ASSIGN_OR_RETURN(const std::string text, NormalizeText(ReadBytes(*sidecar)));
    Tokenizer tokens(text);
    std::array<double, 6> t;
    for (const int place : {1, 4, 2, 5, 0, 3}) {
      const absl::StatusOr<double> number = tokens.Number();
      if (!number.ok())
        return Invalid("its world file, ", sidecar->filename().string(), ": ",
                       number.status().message());
      t[place] = *number;
    }
    // A world file gives the centre of the first cell, but a geotransform gives its corner.
    t[0] -= (t[1] + t[2]) / 2;
    t[3] -= (t[4] + t[5]) / 2;
    raster.transform = t;
    break;
  }
  return absl::OkStatus();
}

void ReadProjectionFile(const std::filesystem::path& path, Raster& raster) {
  const auto sidecar = FindSidecar(path, ".prj");
  if (!sidecar || !raster.transform || !raster.crs.empty()) return;
  OGRSpatialReference crs;
  CPLStringList lines(
      CSLTokenizeString2(NormalizeText(ReadBytes(*sidecar)).value_or("").c_str(), "\n", 0));
  if (crs.importFromESRI(lines.List()) == OGRERR_NONE) raster.crs = ToWkt(crs);
}

absl::StatusOr<int> ReprojectToMetres(Raster& raster) {
  CPLSetErrorHandler(CPLQuietErrorHandler);
  const auto& t = *raster.transform;
  const double area = std::abs(t[1] * t[5] - t[2] * t[4]);
  if (!(area > 0) || !std::isfinite(area + t[0] + t[3]))
    return Invalid("its cells have no size; give --cell-size");
  if (raster.crs.empty() && LooksLikeDegrees(raster)) {
    raster.notes.push_back(
        absl::StrCat("it names no coordinate system, and its cell size of ", t[1],
                     " looks like degrees; assumed so; give --cell-size if not"));
    raster.crs = SRS_WKT_WGS84_LAT_LONG;
  }
  Target target;
  if (!raster.crs.empty()) {
    OGRSpatialReference crs(raster.crs.c_str());
    crs.SetAxisMappingStrategy(OAMS_TRADITIONAL_GIS_ORDER);
    crs.StripVertical();
    raster.crs = ToWkt(crs);
    crs.AutoIdentifyEPSG();
    const char* code = crs.GetAuthorityCode(nullptr);
    int epsg = 0;
    if (code == nullptr || !absl::SimpleAtoi(code, &epsg) || epsg > 32766) epsg = 0;
    LITHOGEN_ASSIGN_OR_RETURN(target, ChooseTarget(raster, crs, epsg));
    if (target.epsg == 0 && !target.crs.empty())
      raster.notes.emplace_back("no UTM zone suits it; laid it flat at the scale of its middle");
  }
  const bool upright = t[1] > 0 && t[2] == 0 && t[4] == 0 && std::abs(t[1] + t[5]) < 1e-4 * t[1];
  if (!target.crs.empty() || !upright) LITHOGEN_RETURN_IF_ERROR(Warp(raster, target.crs));
  return target.epsg;
}

}  // namespace lithogen::decode
