#include "core/world/earth.h"

#include <absl/strings/str_cat.h>
#include <proj.h>
#include <numbers>

namespace lithogen::world {
namespace {

constexpr double kRadius = 6378137, kFlattening = 1 / 298.257223563,
                 kDegree = std::numbers::pi / 180;

std::array<double, 3> ToEcef(double latitude, double longitude) {
  constexpr double kSquaredEccentricity = kFlattening * (2 - kFlattening);
  const double sine = std::sin(latitude * kDegree), cosine = std::cos(latitude * kDegree);
  const double normal = kRadius / std::sqrt(1 - kSquaredEccentricity * sine * sine);
  return {normal * cosine * std::cos(longitude * kDegree),
          normal * cosine * std::sin(longitude * kDegree),
          normal * (1 - kSquaredEccentricity) * sine};
}

// A PROJ transformation, in a context of its own, so that it is for one thread.
class Transformation {
 public:
  // `create` makes it in that context, or returns null.
  explicit Transformation(const std::function<PJ*(PJ_CONTEXT*)>& create) {
    proj_log_level(context_.get(), PJ_LOG_NONE);
    proj_context_set_enable_network(context_.get(), 0);
    own_.reset(create(context_.get()));
  }

  std::optional<PJ_XYZ> operator()(double x, double y) const {
    if (!own_) return std::nullopt;
    const PJ_XYZ result = proj_trans(own_.get(), PJ_FWD, proj_coord(x, y, 0, 0)).xyz;
    return std::isfinite(result.x + result.y + result.z) ? std::optional(result) : std::nullopt;
  }

 private:
  std::unique_ptr<PJ_CONTEXT, decltype(&proj_context_destroy)> context_{proj_context_create(),
                                                                        proj_context_destroy};
  std::unique_ptr<PJ, decltype(&proj_destroy)> own_{nullptr, proj_destroy};
};

}  // namespace

std::optional<Anchor> AnchorOf(const Place& place, double east, double south) {
  constexpr double kBaseline =
      1000;  // In metres: the grid's direction and scale are measured over it.
  if (place.epsg == 0) return std::nullopt;
  const Transformation to_degrees([&](PJ_CONTEXT* context) -> PJ* {
    const std::unique_ptr<PJ, decltype(&proj_destroy)> by_authority(
        proj_create_crs_to_crs(context, absl::StrCat("EPSG:", place.epsg).c_str(), "EPSG:4326",
                               nullptr),
        proj_destroy);
    // This gives the axes as east and north, whatever their official order.
    return by_authority ? proj_normalize_for_visualization(context, by_authority.get()) : nullptr;
  });
  const auto at = [&](double ahead) {
    return to_degrees(place.east + east, place.north - south + ahead);
  };
  const auto middle = at(0), north_end = at(kBaseline / 2), south_end = at(-kBaseline / 2);
  if (!middle || !north_end || !south_end || std::abs(middle->y) > 90) return std::nullopt;
  Anchor anchor;
  anchor.set_latitude(middle->y);
  anchor.set_longitude(middle->x);
  const LocalTangentPlane plane(anchor);
  const Vec3 direction =
      plane.InWorld(north_end->y, north_end->x) - plane.InWorld(south_end->y, south_end->x);
  anchor.set_azimuth(std::atan2(direction.x, -direction.z) / kDegree);
  anchor.set_scale(Length(direction) / kBaseline);
  return anchor;
}

std::optional<double> GeoidHeight(double latitude, double longitude) {
  const Transformation to_ellipsoid([](PJ_CONTEXT* context) {
    return proj_create(context, "+proj=vgridshift +grids=us_nga_egm96_15.tif +multiplier=1");
  });
  const auto shifted = to_ellipsoid(longitude * kDegree, latitude * kDegree);
  return shifted ? std::optional(shifted->z) : std::nullopt;
}

LocalTangentPlane::LocalTangentPlane(const Anchor& anchor)
    : origin_(ToEcef(anchor.latitude(), anchor.longitude())),
      height_(anchor.height()),
      scale_(anchor.scale() > 0 ? anchor.scale() : 1) {
  const double phi = anchor.latitude() * kDegree, lambda = anchor.longitude() * kDegree,
               turn = anchor.azimuth() * kDegree;
  const Vector east = {-std::sin(lambda), std::cos(lambda), 0};
  const Vector north = {-std::sin(phi) * std::cos(lambda), -std::sin(phi) * std::sin(lambda),
                        std::cos(phi)};
  up_ = {std::cos(phi) * std::cos(lambda), std::cos(phi) * std::sin(lambda), std::sin(phi)};
  for (int axis = 0; axis < 3; ++axis) {
    east_[axis] = east[axis] * std::cos(turn) - north[axis] * std::sin(turn);
    north_[axis] = east[axis] * std::sin(turn) + north[axis] * std::cos(turn);
  }
}

std::array<double, 16> LocalTangentPlane::Matrix(double level) const {
  std::array<double, 16> matrix = {};
  for (int axis = 0; axis < 3; ++axis) {
    matrix[axis] = scale_ * east_[axis];
    matrix[4 + axis] = scale_ * north_[axis];
    matrix[8 + axis] = scale_ * up_[axis];
    matrix[12 + axis] = origin_[axis] + (height_ + (1 - scale_) * level) * up_[axis];
  }
  matrix.back() = 1;
  return matrix;
}

Vec3 LocalTangentPlane::InWorld(double latitude, double longitude) const {
  const Vector point = ToEcef(latitude, longitude);
  double east = 0, north = 0, up = 0;
  for (int axis = 0; axis < 3; ++axis) {
    east += (point[axis] - origin_[axis]) * east_[axis];
    north += (point[axis] - origin_[axis]) * north_[axis];
    up += (point[axis] - origin_[axis]) * up_[axis];
  }
  // Without this test, the far side of the Earth would also project onto the world.
  return up < -kRadius
             ? Splat(kRadius)
             : Vec3{static_cast<float>(east / scale_), 0, static_cast<float>(-north / scale_)};
}

}  // namespace lithogen::world
