#include "client/decode/crop.h"

#include <absl/strings/str_format.h>
#include <gdal.h>

#include <algorithm>
#include <cmath>

namespace lithogen::decode {
namespace {

constexpr Transform kIdentity = {0, 1, 0, 0, 0, 1};

// The bounds of a rectangle's image.
std::array<double, 4> Mapped(const std::array<double, 4>& box, const Transform& t) {
  std::array<double, 4> bounds = {HUGE_VAL, HUGE_VAL, -HUGE_VAL, -HUGE_VAL};
  for (const double u : {box[0], box[2]}) {
    for (const double v : {box[1], box[3]}) {
      const double x = t[0] + t[1] * u + t[2] * v, y = t[3] + t[4] * u + t[5] * v;
      bounds = {std::min(bounds[0], x), std::min(bounds[1], y), std::max(bounds[2], x),
                std::max(bounds[3], y)};
    }
  }
  return bounds;
}

}  // namespace

std::array<double, 4> BoundsOf(const Raster& raster) {
  return Mapped({0, 0, 1.0 * raster.columns, 1.0 * raster.rows},
                raster.transform.value_or(kIdentity));
}

absl::StatusOr<Window> NarrowToCrop(const Options& options, Raster& raster) {
  if (options.crop().empty()) return Window{0, 0, raster.columns, raster.rows};
  Transform t = raster.transform.value_or(kIdentity), inverse = {};
  if (GDALInvGeoTransform(t.data(), inverse.data()) == 0)
    return Invalid("its cells have no size; give --cell-size");
  const auto cells =
      Mapped({options.crop(0), options.crop(1), options.crop(2), options.crop(3)}, inverse);
  const auto edge = [&](int i) {
    return static_cast<int>(
        std::round(std::fmin(std::fmax(cells[i], 0), i % 2 == 0 ? raster.columns : raster.rows)));
  };
  const Window window = {edge(0), edge(1), edge(2) - edge(0), edge(3) - edge(1)};
  if (window.columns == 0 || window.rows == 0) {
    const auto [west, south, east, north] = BoundsOf(raster);
    return absl::OutOfRangeError(
        absl::StrFormat("--crop holds none of its cells, which span %.10g,%.10g,%.10g,%.10g", west,
                        south, east, north));
  }
  t[0] += t[1] * window.column + t[2] * window.row;
  t[3] += t[4] * window.column + t[5] * window.row;
  if (raster.transform) raster.transform = t;
  raster.columns = window.columns;
  raster.rows = window.rows;
  raster.is_cropped = true;
  return window;
}

absl::Status Crop(const Options& options, Raster& raster) {
  if (options.crop().empty() || raster.is_cropped) return absl::OkStatus();
  const size_t stride = raster.columns;
  LITHOGEN_ASSIGN_OR_RETURN(const Window window, NarrowToCrop(options, raster));
  for (size_t i = 0; i < raster.size(); ++i)
    raster.values[i] = raster.values[(window.row + i / window.columns) * stride + window.column +
                                     i % window.columns];
  raster.values.resize(raster.size());
  return absl::OkStatus();
}

}  // namespace lithogen::decode
