#include "client/decode/coordinates.h"

#include <absl/strings/numbers.h>

#include <cmath>
#include <numbers>

#include "client/decode/gdal_files.h"
#include "client/decode/tokenizer.h"
#include "client/decode/warp.h"

namespace lithogen::decode {
namespace {

constexpr double kRadians = std::numbers::pi / 180;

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
         (raster.has_units && std::abs(t[1]) <= 1 && steps > kSteepest * count * std::abs(t[1]));
}

struct Target {
  std::string crs;  // Empty if the raster keeps its own CRS.
  int epsg = 0;
};

absl::StatusOr<Target> ChooseTarget(const Raster& raster, const OGRSpatialReference& crs,
                                    int epsg) {
  constexpr double kEarth = 6.37e6, kWidestZone = 2e6;  // In metres.
  constexpr double kScaleTolerance = 0.01;
  if (crs.IsLocal() != 0) return Target{"", 0};
  // Transform the raster's centre, and the next cells along its row and its column.
  const auto& t = *raster.transform;
  const double east = t[0] + (t[1] * raster.columns + t[2] * raster.rows) / 2,
               north = t[3] + (t[4] * raster.columns + t[5] * raster.rows) / 2;
  std::array<double, 3> x = {east, east + t[1], east + t[2]},
                        y = {north, north + t[4], north + t[5]};
  const bool on_earth = std::abs(crs.GetSemiMajor() / kEarth - 1) < 0.01;
  OGRSpatialReference degrees;
  on_earth ? degrees.SetWellKnownGeogCS("CRS84") : degrees.CopyGeogCSFrom(&crs);
  degrees.SetAxisMappingStrategy(OAMS_TRADITIONAL_GIS_ORDER);
  const std::unique_ptr<OGRCoordinateTransformation> to_degrees(
      OGRCreateCoordinateTransformation(&crs, &degrees));
  if (!to_degrees || to_degrees->Transform(3, x.data(), y.data()) == 0 || std::abs(y[0]) > 90)
    return Invalid("its coordinates lie nowhere on its planet; give --cell-size");
  // On the ellipsoid, a chord is as long as so short an arc.
  const auto in_space = [&](int i) {
    const double squared = degrees.GetSquaredEccentricity(), sine = std::sin(y[i] * kRadians),
                 radius = degrees.GetSemiMajor() / std::sqrt(1 - squared * sine * sine),
                 out = radius * std::cos(y[i] * kRadians);
    return std::array{out * std::cos(x[i] * kRadians), out * std::sin(x[i] * kRadians),
                      radius * (1 - squared) * sine};
  };
  const auto on_ground = [&](int i, int j) {
    const auto a = in_space(i), b = in_space(j);
    return std::hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]);
  };
  const auto is_true = [&](int i, int j, double dx, double dy) {
    return std::abs(on_ground(i, j) / std::hypot(dx, dy) - 1) < kScaleTolerance;
  };
  const char* projection = crs.GetAttrValue("PROJECTION");
  const bool is_mercator =
      projection != nullptr && std::string_view(projection).starts_with("Mercator");
  const bool has_ground_metres = crs.IsProjected() != 0 && crs.GetLinearUnits() == 1 &&
                                 is_true(0, 1, t[1], t[4]) && is_true(0, 2, t[2], t[5]) &&
                                 is_true(1, 2, t[1] - t[2], t[4] - t[5]);
  if (has_ground_metres && epsg != 0 && !is_mercator) return Target{"", epsg};
  if (on_earth && on_ground(0, 1) * raster.columns < kWidestZone) {
    const int zone = (y[0] < 0 ? 32701 : 32601) +
                     (static_cast<int>(std::floor((x[0] + 180) / 6)) % 60 + 60) % 60;
    return Target{WktOfEpsg(zone), zone};
  }
  if (has_ground_metres) return Target{"", epsg};
  OGRSpatialReference flat;
  flat.CopyGeogCSFrom(&degrees);
  flat.SetEquirectangular2(0, x[0], y[0], 0, 0);
  return Target{ToWkt(flat), 0};
}

}  // namespace

std::string WktOfEpsg(int epsg) {
  OGRSpatialReference crs;
  return crs.importFromEPSG(epsg) == OGRERR_NONE ? ToWkt(crs) : "";
}

absl::Status ReadWorldFile(const File& file, Raster& raster) {
  const std::string own = file.extension();
  if (raster.transform || own.size() < 3) return absl::OkStatus();
  for (const std::string& extension :
       {std::string{'.', own[1], own.back(), 'w'}, own + "w", std::string(".wld")}) {
    const auto sidecar = file.Sidecar(extension);
    if (!sidecar) continue;
    LITHOGEN_ASSIGN_OR_RETURN(const std::string text, NormalizeText(*sidecar));
    Tokenizer tokens(text);
    Transform t;
    for (const int place : {1, 4, 2, 5, 0, 3}) {
      const absl::StatusOr<double> number = tokens.Number();
      if (!number.ok())
        return Invalid("its world file, ", file.path.stem().string(), extension, ": ",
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

void ReadProjectionFile(const File& file, Raster& raster) {
  const auto sidecar = file.Sidecar(".prj");
  if (!sidecar || !raster.transform || !raster.crs.empty()) return;
  OGRSpatialReference crs;
  CPLStringList lines(CSLTokenizeString2(NormalizeText(*sidecar).value_or("").c_str(), "\n", 0));
  if (crs.importFromESRI(lines.List()) == OGRERR_NONE) {
    raster.crs = ToWkt(crs);
  } else {
    raster.notes.emplace_back("its .prj names no known coordinate system, and was left out");
  }
}

absl::Status SettleCrs(Raster& raster) {
  if (!raster.transform) return absl::OkStatus();
  Transform& t = *raster.transform;
  const double area = std::abs(t[1] * t[5] - t[2] * t[4]);
  if (!(area > 0) || !std::isfinite(area + t[0] + t[3]))
    return Invalid("its cells have no size; give --cell-size");
  OGRSpatialReference crs = CrsOf(raster.crs);
  if (crs.IsLocal() != 0) {
    for (double& value : t) value *= crs.GetLinearUnits();
    raster.crs = R"(LOCAL_CS["grid",UNIT["metre",1]])";
  } else if (!crs.IsEmpty()) {
    crs.StripVertical();
    raster.crs = ToWkt(crs);
  } else if (LooksLikeDegrees(raster)) {
    raster.notes.push_back(
        absl::StrCat("it names no coordinate system, and its cell size of ", t[1],
                     " looks like degrees; assumed so; give --cell-size if not"));
    raster.crs = SRS_WKT_WGS84_LAT_LONG;
  }
  return absl::OkStatus();
}

absl::Status ReprojectToMetres(Raster& raster, v1::TerrainInput& terrain) {
  Target target;
  if (!raster.crs.empty()) {
    OGRSpatialReference crs = CrsOf(raster.crs);
    crs.AutoIdentifyEPSG();
    const char* code = crs.GetAuthorityCode(nullptr);
    int epsg = 0;
    if (code == nullptr || !absl::SimpleAtoi(code, &epsg) || epsg > 32766) epsg = 0;
    LITHOGEN_ASSIGN_OR_RETURN(target, ChooseTarget(raster, crs, epsg));
    if (target.epsg == 0 && !target.crs.empty())
      raster.notes.emplace_back("no UTM zone suits it; laid it flat at the scale of its middle");
  }
  const Transform t = *raster.transform;
  const bool is_turned = t[2] != 0 || t[4] != 0;
  if (!target.crs.empty() || is_turned) {
    v1::Georeference& file = *terrain.mutable_georeference();
    file.set_file_crs(raster.crs);
    file.mutable_file_transform()->Assign(t.begin(), t.end());
    file.set_file_columns(raster.columns);
    file.set_file_rows(raster.rows);
  }
  if (!target.crs.empty() || is_turned || t[1] < 0 || std::abs(t[1] + t[5]) >= 1e-4 * t[1])
    LITHOGEN_RETURN_IF_ERROR(WarpNorthUp(target.crs, raster));
  if (target.epsg == 0 && !raster.crs.empty() && CrsOf(raster.crs).IsLocal() == 0)
    terrain.mutable_georeference()->set_crs(raster.crs);
  terrain.set_cell_size((*raster.transform)[1]);
  terrain.mutable_place()->set_epsg(target.epsg);
  terrain.mutable_place()->set_west((*raster.transform)[0]);
  terrain.mutable_place()->set_north((*raster.transform)[3]);
  return absl::OkStatus();
}

}  // namespace lithogen::decode
