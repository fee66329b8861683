#include "core/world/earth.h"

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

// The inverse transverse Mercator projection, by Krüger's series to the second order, which is
// accurate to a few centimetres. `northing` is measured from the equator.
Anchor FromUtm(int zone, double easting, double northing) {
  constexpr double kN = kFlattening / (2 - kFlattening),
                   kScale = 0.9996 * kRadius / (1 + kN) * (1 + kN * kN / 4);
  constexpr std::array<double, 2> kBeta = {kN / 2 - 2 * kN * kN / 3, kN * kN / 48},
                                  kDelta = {2 * kN - 2 * kN * kN / 3, 7 * kN * kN / 3};
  const double xi = northing / kScale, eta = (easting - 500000) / kScale;
  double along = xi, across = eta;
  for (int j = 1; j <= 2; ++j) {
    along -= kBeta[j - 1] * std::sin(2 * j * xi) * std::cosh(2 * j * eta);
    across -= kBeta[j - 1] * std::cos(2 * j * xi) * std::sinh(2 * j * eta);
  }
  const double chi = std::asin(std::sin(along) / std::cosh(across));
  Anchor anchor;
  anchor.set_latitude((chi + kDelta[0] * std::sin(2 * chi) + kDelta[1] * std::sin(4 * chi)) /
                      kDegree);
  anchor.set_longitude(6 * zone - 183 + std::atan2(std::sinh(across), std::cos(along)) / kDegree);
  return anchor;
}

}  // namespace

std::optional<Anchor> AnchorOf(const Place& place, double east, double south) {
  // This accepts the zones of WGS 84 (north and south), NAD83 and ETRS89. The datums differ by only
  // a metre or two.
  const int zone = static_cast<int>(place.epsg % 100), family = static_cast<int>(place.epsg / 100);
  const bool is_utm = ((family == 326 || family == 327) && zone >= 1 && zone <= 60) ||
                      (family == 269 && zone >= 1 && zone <= 23) ||
                      (family == 258 && zone >= 28 && zone <= 38);
  if (!is_utm) return std::nullopt;
  const double northing = place.north - south - (family == 327 ? 1e7 : 0);
  Anchor anchor = FromUtm(zone, place.east + east, northing);
  const Anchor ahead = FromUtm(zone, place.east + east, northing + 1000);
  const Vec3 direction = LocalTangentPlane(anchor).InWorld(ahead.latitude(), ahead.longitude());
  anchor.set_azimuth(std::atan2(direction.x, -direction.z) / kDegree);
  return anchor;
}

LocalTangentPlane::LocalTangentPlane(const Anchor& anchor)
    : origin_(ToEcef(anchor.latitude(), anchor.longitude())) {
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

std::array<double, 16> LocalTangentPlane::Matrix() const {
  return {east_[0], east_[1], east_[2], 0, north_[0],  north_[1],  north_[2],  0,
          up_[0],   up_[1],   up_[2],   0, origin_[0], origin_[1], origin_[2], 1};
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
  return up < -kRadius ? Splat(kRadius)
                       : Vec3{static_cast<float>(east), 0, static_cast<float>(-north)};
}

}  // namespace lithogen::world
