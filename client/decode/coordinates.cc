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
#include "client/decode/words.h"

namespace lithogen::decode {
namespace {

constexpr double kRadians = std::numbers::pi / 180;

std::string ToWkt(const OGRSpatialReference& system) {
  char* wkt = nullptr;
  system.exportToWkt(&wkt);
  return std::unique_ptr<char, void (*)(void*)>(wkt, VSIFree).get();
}

// With no system named: it must fit on a globe, and its cells be too small for metres, either in
// themselves or for the steps between their heights.
bool LooksLikeDegrees(const Raster& raster) {
  constexpr double kLeastCell = 0.02, kSteepest = 4;  // In metres; a mean slope.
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
  return std::abs(t[1]) < kLeastCell ||
         (raster.in_metres && std::abs(t[1]) <= 1 && steps > kSteepest * count * std::abs(t[1]));
}

struct Target {
  std::string system;  // Empty if the raster keeps its own.
  int epsg = 0;
};

absl::StatusOr<Target> ChooseTarget(const Raster& raster, const OGRSpatialReference& system,
                                    int epsg) {
  constexpr double kEarth = 6.37e6, kWidestZone = 2e6;  // In metres.
  constexpr double kTrueEnough = 0.01;
  const char* projection = system.GetAttrValue("PROJECTION");
  const bool stretched =
      projection != nullptr && (std::string_view(projection).starts_with("Mercator") ||
                                std::string_view(projection) == "Equirectangular");
  const bool metric = system.IsProjected() != 0 && system.GetLinearUnits() == 1;
  if (system.IsLocal() != 0 || (metric && epsg != 0 && !stretched)) return Target{"", epsg};
  // The middle, and the next cell to the east.
  const auto& t = *raster.transform;
  const double east = t[0] + (t[1] * raster.columns + t[2] * raster.rows) / 2,
               north = t[3] + (t[4] * raster.columns + t[5] * raster.rows) / 2;
  std::array<double, 2> x = {east, east + t[1]}, y = {north, north + t[4]};
  const bool on_earth = std::abs(system.GetSemiMajor() / kEarth - 1) < 0.01;
  OGRSpatialReference degrees;
  on_earth ? degrees.SetWellKnownGeogCS("CRS84") : degrees.CopyGeogCSFrom(&system);
  degrees.SetAxisMappingStrategy(OAMS_TRADITIONAL_GIS_ORDER);
  const std::unique_ptr<OGRCoordinateTransformation> to_degrees(
      OGRCreateCoordinateTransformation(&system, &degrees));
  if (!to_degrees || to_degrees->Transform(2, x.data(), y.data()) == 0 || std::abs(y[0]) > 90)
    return Invalid("its coordinates lie nowhere on its planet; give --cell-size");
  const double cell =
      system.GetSemiMajor() * kRadians *
      std::hypot(std::remainder(x[1] - x[0], 360) * std::cos(y[0] * kRadians), y[1] - y[0]);
  if (on_earth && cell * raster.columns < kWidestZone) {
    const int zone = (y[0] < 0 ? 32701 : 32601) +
                     (static_cast<int>(std::floor((x[0] + 180) / 6)) % 60 + 60) % 60;
    return Target{absl::StrCat("EPSG:", zone), zone};
  }
  if (metric && std::abs(cell / std::hypot(t[1], t[4]) - 1) < kTrueEnough) return Target{"", epsg};
  OGRSpatialReference flat;
  flat.CopyGeogCSFrom(&degrees);
  flat.SetEquirectangular2(0, x[0], y[0], 0, 0);
  return Target{ToWkt(flat), 0};
}

// Into the system `target`, or within its own if that is empty.
absl::Status Warp(Raster& raster, const std::string& target) {
  GDALRegister_MEM();
  GDALRegister_VRT();  // The warper needs it; no file is opened after this.
  const GDALDatasetUniquePtr source(GetGDALDriverManager()->GetDriverByName("MEM")->Create(
      "", raster.columns, raster.rows, 1, GDT_Float32, nullptr));
  source->SetGeoTransform(raster.transform->data());
  source->SetProjection(raster.system.c_str());
  const auto transfer = [&](GDALDataset& dataset, GDALRWFlag way) {
    return dataset.GetRasterBand(1)->RasterIO(way, 0, 0, raster.columns, raster.rows,
                                              raster.values.data(), raster.columns, raster.rows,
                                              GDT_Float32, 0, 0) == CE_None;
  };
  CPLStringList words(CSLTokenizeString("-of MEM -r bilinear -srcnodata nan -dstnodata nan"));
  if (!target.empty()) words.AddString("-t_srs").AddString(target.c_str());
  if (target.empty()) {
    const auto& t = *raster.transform;
    const std::string cell =
        absl::StrFormat("%.12g", std::sqrt(std::abs(t[1] * t[5] - t[2] * t[4])));
    words.AddString("-tr").AddString(cell.c_str()).AddString(cell.c_str());
  }
  const std::unique_ptr<GDALWarpAppOptions, void (*)(GDALWarpAppOptions*)> options(
      GDALWarpAppOptionsNew(words.List(), nullptr), GDALWarpAppOptionsFree);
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
    const auto beside = Beside(path, extension);
    if (!beside) continue;
    LITHOGEN_ASSIGN_OR_RETURN(const std::string text, PlainText(ReadBytes(*beside)));
    Words words(text);
    std::array<double, 6> t;
    for (const int place : {1, 4, 2, 5, 0, 3}) {
      const absl::StatusOr<double> number = words.Number();
      if (!number.ok())
        return Invalid("its world file, ", beside->filename().string(), ": ",
                       number.status().message());
      t[place] = *number;
    }
    // It names the middle of the first cell.
    t[0] -= (t[1] + t[2]) / 2;
    t[3] -= (t[4] + t[5]) / 2;
    raster.transform = t;
    break;
  }
  return absl::OkStatus();
}

void ReadProjectionFile(const std::filesystem::path& path, Raster& raster) {
  const auto beside = Beside(path, ".prj");
  if (!beside || !raster.transform || !raster.system.empty()) return;
  OGRSpatialReference system;
  CPLStringList lines(
      CSLTokenizeString2(PlainText(ReadBytes(*beside)).value_or("").c_str(), "\n", 0));
  if (system.importFromESRI(lines.List()) == OGRERR_NONE) raster.system = ToWkt(system);
}

absl::StatusOr<int> Rectify(Raster& raster) {
  CPLSetErrorHandler(CPLQuietErrorHandler);
  const auto& t = *raster.transform;
  const double area = std::abs(t[1] * t[5] - t[2] * t[4]);
  if (!(area > 0) || !std::isfinite(area + t[0] + t[3]))
    return Invalid("its cells have no size; give --cell-size");
  if (raster.system.empty() && LooksLikeDegrees(raster)) {
    raster.notes.push_back(
        absl::StrCat("it names no coordinate system, and its cell size of ", t[1],
                     " looks like degrees; assumed so; give --cell-size if not"));
    raster.system = SRS_WKT_WGS84_LAT_LONG;
  }
  Target target;
  if (!raster.system.empty()) {
    OGRSpatialReference system(raster.system.c_str());
    system.SetAxisMappingStrategy(OAMS_TRADITIONAL_GIS_ORDER);
    system.StripVertical();
    raster.system = ToWkt(system);
    system.AutoIdentifyEPSG();
    const char* code = system.GetAuthorityCode(nullptr);
    int epsg = 0;
    if (code == nullptr || !absl::SimpleAtoi(code, &epsg) || epsg > 32766) epsg = 0;
    LITHOGEN_ASSIGN_OR_RETURN(target, ChooseTarget(raster, system, epsg));
    if (target.epsg == 0 && !target.system.empty())
      raster.notes.emplace_back("no UTM zone suits it; laid it flat at the scale of its middle");
  }
  const bool upright = t[1] > 0 && t[2] == 0 && t[4] == 0 && std::abs(t[1] + t[5]) < 1e-4 * t[1];
  if (!target.system.empty() || !upright) LITHOGEN_RETURN_IF_ERROR(Warp(raster, target.system));
  return target.epsg;
}

}  // namespace lithogen::decode
