#include "client/decode/xyz_reader.h"

#include <absl/strings/str_format.h>
#include <absl/strings/str_split.h>

#include <cmath>

#include "client/decode/tokenizer.h"
#include "client/decode/units.h"
#include "core/schema/names.h"

namespace lithogen::decode {
namespace {

using Fields = std::vector<absl::string_view>;

absl::Status PointCloud() {
  return Invalid(
      "it is a point cloud, and not a regular grid; grid it first, such as with gdal_grid");
}

// A space stands for any white space. With any separator but the comma, that is a decimal comma.
char SeparatorOf(absl::string_view line) {
  if (line.find(';') != line.npos) return ';';
  if (line.find('\t') != line.npos && line.find(",\t") == line.npos) return '\t';
  const Fields words = absl::StrSplit(line, ' ', absl::SkipEmpty());
  return line.find(',') == line.npos || (words.size() >= 3 && line.find(", ") == line.npos) ? ' '
                                                                                            : ',';
}

Fields Split(absl::string_view line, char separator) {
  Fields fields = separator == ' ' || separator == '\t'
                      ? Fields(absl::StrSplit(line, separator, absl::SkipWhitespace()))
                      : Fields(absl::StrSplit(line, separator));
  for (absl::string_view& field : fields) field = absl::StripAsciiWhitespace(field);
  if (!fields.empty() && fields.back().empty() && fields.size() > 3) fields.pop_back();
  return fields;
}

// NaN if it is no number.
double NumberIn(absl::string_view field) { return Tokenizer(field).Number().value_or(NAN); }

// Evenly spaced coordinates.
struct Axis {
  int IndexOf(double value) const { return static_cast<int>(std::lround((value - low) / step)); }

  double low, step;
  int count;
};

absl::StatusOr<Axis> FitAxis(std::vector<double> values) {
  constexpr double kJitter = 0.02;    // A step under this fraction of the largest is only rounding.
  constexpr double kTolerance = 0.1;  // In steps.
  constexpr double kMaxCount = 1e6;
  std::ranges::sort(values);
  std::vector<double> steps;
  for (size_t i = 1; i < values.size(); ++i) {
    if (values[i] > values[i - 1]) steps.push_back(values[i] - values[i - 1]);
  }
  if (steps.empty()) return Invalid("its points lie on one line; a terrain needs 2 x 2 or more");
  std::ranges::sort(steps);
  steps.erase(steps.begin(), std::ranges::lower_bound(steps, kJitter * steps.back()));
  double count = 0;
  for (const double step : steps) count += std::round(step / steps[(steps.size() - 1) / 2]);
  if (!(count < kMaxCount)) return PointCloud();
  const Axis axis = {values[0], (values.back() - values[0]) / count, static_cast<int>(count) + 1};
  const auto strays = [&](double v) {
    return std::abs((v - axis.low) / axis.step - axis.IndexOf(v)) > kTolerance;
  };
  if (std::ranges::any_of(values, strays)) return PointCloud();
  return axis;
}

// Which columns hold x, y and z, by the line of `headers` that names them. It notes their units.
std::array<size_t, 3> ReadHeaders(const std::vector<Fields>& headers, const File& file,
                                  Raster& raster) {
  const std::array<std::set<std::string>, 3> names = {
      {{"x", "e", "east", "easting", "lon", "long", "lng", "longitude"},
       {"y", "n", "north", "northing", "lat", "latitude"},
       {"z", "h", "elev", "elevation", "height", "alt", "altitude", "depth"}}};
  std::array<size_t, 3> order = {0, 1, 2};
  for (const Fields& header : headers) {
    std::array<size_t, 3> named = {SIZE_MAX, SIZE_MAX, SIZE_MAX};
    for (size_t i = 0; i < header.size(); ++i) {
      for (const absl::string_view part : absl::StrSplit(header[i], absl::ByAnyChar(" _([#/"))) {
        const std::string word = absl::AsciiStrToLower(part);
        for (int axis = 0; axis < 3; ++axis) {
          if (!names[axis].contains(word) || named[axis] != SIZE_MAX) continue;
          named[axis] = i;
          raster.is_depth = raster.is_depth || word == "depth";
        }
      }
    }
    if (named[0] == SIZE_MAX || named[1] == SIZE_MAX) continue;
    order = {named[0], named[1],
             named[2] != SIZE_MAX ? named[2]
                                  : std::min(std::max(named[0], named[1]) + 1, header.size() - 1)};
  }
  for (const Fields& header : headers) {
    if (const auto unit = UnitIn(std::string(header[order[2]]))) raster.unit = unit;
    if (const auto unit = UnitIn(std::string(header[order[0]]));
        unit && *unit != 1 && !file.Sidecar(".prj"))
      raster.crs = absl::StrFormat(R"(LOCAL_CS["grid",UNIT["unit",%.15g]])", *unit);
  }
  return order;
}

absl::Status GridPoints(const std::array<std::vector<double>, 3>& points, Raster& raster) {
  constexpr size_t kMaxCellsPerPoint = 20;
  const auto& [xs, ys, zs] = points;
  LITHOGEN_ASSIGN_OR_RETURN(const Axis east, FitAxis(xs));
  LITHOGEN_ASSIGN_OR_RETURN(const Axis north, FitAxis(ys));
  raster.columns = east.count;
  raster.rows = north.count;
  if (raster.size() > kMaxCellsPerPoint * zs.size()) return PointCloud();
  raster.transform = {east.low - east.step / 2,
                      east.step,
                      0,
                      north.low + (north.count - 0.5) * north.step,
                      0,
                      -north.step};
  raster.values.assign(raster.size(), NAN);
  for (size_t i = 0; i < zs.size(); ++i) {
    float& cell =
        raster.values[static_cast<size_t>(north.count - 1 - north.IndexOf(ys[i])) * east.count +
                      east.IndexOf(xs[i])];
    if (!std::isnan(cell) && cell != static_cast<float>(zs[i])) return PointCloud();
    cell = static_cast<float>(zs[i]);
  }
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<Raster> ReadXyz(const File& file) {
  constexpr size_t kMinMatrixColumns = 16;
  LITHOGEN_ASSIGN_OR_RETURN(std::string text, NormalizeText(std::string(file.bytes)));
  std::erase_if(text, [](char c) { return c == '"' || c == '\''; });
  // A spreadsheet saves an empty row as its separators alone.
  const Fields lines = absl::StrSplit(text, '\n', [](absl::string_view line) {
    return line.find_first_not_of(",; \t") != line.npos;
  });
  if (lines.empty()) return Invalid("the file is empty");
  const char separator = SeparatorOf(lines[lines.size() * 2 / 3]);
  const size_t width = Split(lines[lines.size() * 2 / 3], separator).size();
  const bool is_matrix = width >= kMinMatrixColumns;
  const auto is_data = [&](const Fields& fields) {
    const auto numbers =
        std::ranges::count_if(fields, [](auto field) { return std::isfinite(NumberIn(field)); });
    return fields.size() == width && numbers >= 2 && !(is_matrix && fields[0].empty());
  };
  std::vector<Fields> headers;
  size_t first = 0;
  for (; first < lines.size() && !is_data(Split(lines[first], separator)); ++first) {
    Fields fields = Split(
        lines[first].substr(std::min(lines[first].find_first_not_of("#/ "), lines[first].size())),
        separator);
    if (fields.size() == width) headers.push_back(std::move(fields));
  }
  if (width < 3 || first == lines.size())
    return Invalid("not a terrain: it has no lines of x, y and z, and no matrix of heights");
  Raster raster;
  const auto order = is_matrix ? std::array<size_t, 3>() : ReadHeaders(headers, file, raster);
  // A spreadsheet with an empty first cell has labels along its top and its left.
  const size_t labels = is_matrix && !headers.empty() && headers.back()[0].empty() ? 1 : 0;
  std::array<std::vector<double>, 3> points;
  for (size_t i = first; i < lines.size(); ++i) {
    if (lines[i][0] == '#') continue;
    const Fields fields = Split(lines[i], separator);
    if (fields.size() != width ||
        (!is_matrix && !std::isfinite(NumberIn(fields[order[0]]) + NumberIn(fields[order[1]]))))
      return Invalid("the file is truncated or damaged at ", Quoted(std::string(lines[i])),
                     "; its other lines have ", width, " values");
    for (size_t k = labels; k < width && is_matrix; ++k)
      raster.values.push_back(static_cast<float>(NumberIn(fields[k])));
    for (int axis = 0; axis < 3 && !is_matrix; ++axis)
      points[axis].push_back(NumberIn(fields[order[axis]]));
  }
  if (is_matrix) {
    raster.columns = static_cast<int>(width - labels);
    raster.rows = static_cast<int>(raster.values.size() / raster.columns);
    return raster;
  }
  // Some tables give depths as negative heights.
  raster.is_depth = raster.is_depth && 2 * std::ranges::count_if(points[2], [](double z) {
                                         return z > 0;
                                       }) > std::ssize(points[2]);
  if (raster.is_depth)
    raster.notes.emplace_back(
        "its values are named depths; took them as positive downward; give --height-unit 1 if not");
  LITHOGEN_RETURN_IF_ERROR(GridPoints(points, raster));
  return raster;
}

}  // namespace lithogen::decode
