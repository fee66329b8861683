#include "core/render/atmosphere.h"

#include <bit>
#include "core/base/noise.h"
#include "core/render/cumulus.h"

namespace lithogen::render {
namespace {

constexpr float kSolarRadiance = 4.2F;  // Of a white face, above the air.
// Optical depths at the zenith, and the heights in metres over which they fall to 1/e.
constexpr Vec3 kRayleigh = {0.045F, 0.1F, 0.235F}, kMie = {0.022F, 0.024F, 0.027F};
constexpr float kRayleighHeight = 8000, kMieHeight = 600;
constexpr float kHaziest = 1.2F, kClearest = 0.11F;  // Densities of the air.
constexpr float kSubjectPath = 900;  // The most air before the subject, in metres at sea level.
constexpr float kMieAsymmetry = 0.62F;
// Light that has been scattered more than once, as a fraction of the sun's.
constexpr Vec3 kMultipleScattering = {0.085F, 0.125F, 0.205F};
// A camera set to daylight takes this colour for white.
constexpr Vec3 kWhitePoint = {1, 0.95F, 0.86F};

Vec3 Exp(Vec3 v) { return {std::exp(v.x), std::exp(v.y), std::exp(v.z)}; }

// The length of the path through the air, over that at the zenith (Rozenberg, 1966).
float AirMass(float sine) { return 1 / (sine + 0.025F * std::exp(-11 * sine)); }

}  // namespace

Atmosphere::Atmosphere(Vec3 to_sun, Vec3 eye, Vec3 subject)
    : to_sun_(to_sun),
      subject_(subject),
      seed_(std::bit_cast<uint32_t>(eye.x + eye.z)),
      subject_distance_(Length(subject - eye)),
      density_(std::clamp(kSubjectPath / subject_distance_, kClearest, kHaziest)) {
  constexpr float kAboveScattering =
      0.45F;  // The share of the air that scattered light has passed.
  const Vec3 depth = (kRayleigh + kMie) * AirMass(Larger(to_sun.y, 0));
  sunlight_ = Exp(-depth) * kSolarRadiance / kWhitePoint;
  scattered_sunlight_ = Exp(-depth * kAboveScattering) * kSolarRadiance / kWhitePoint;
  constexpr int kDirections = 32;
  constexpr float kGoldenAngleDegrees = 137.5F;
  for (int i = 0; i < kDirections; ++i) {
    const float area = (static_cast<float>(i) + 0.5F) / kDirections;
    skylight_ += Sky(Compass(kGoldenAngleDegrees * static_cast<float>(i)) * std::sqrt(area) +
                     kUp * std::sqrt(1 - area)) /
                 kDirections;
  }
}

Vec3 Atmosphere::Haze(Vec3 direction) const {
  const float cosine = Dot(direction, to_sun_), g = kMieAsymmetry;
  const float spread = 1 + g * g - 2 * g * cosine;
  const float rayleigh = 0.75F * (1 + Square(cosine)),
              henyey_greenstein = (1 - g * g) / (spread * std::sqrt(spread));
  return scattered_sunlight_ *
         ((kRayleigh * rayleigh + kMie * henyey_greenstein) / (kRayleigh + kMie) / 4 +
          kMultipleScattering);
}

Vec3 Atmosphere::Sky(Vec3 direction) const {
  return Haze(direction) * (Splat(1) - Exp(-(kRayleigh + kMie) * AirMass(Larger(direction.y, 0))));
}

Vec3 Atmosphere::SkyWithClouds(Vec3 direction) const {
  constexpr float kFadeDistance = 7.5F;  // Of the clouds into the haze, in heights of their base.
  constexpr float kShadedShare = 0.12F, kSunlitShare = 0.75F;  // Of the sunlight.
  const Vec3 sky = Sky(direction);
  if (direction.y <= 0) return sky;
  const CloudSample cloud = MarchCumulus(direction, to_sun_, seed_);
  const Vec3 light = sunlight_ * Lerp(kShadedShare, kSunlitShare, Square(cloud.sunlit)) + skylight_;
  return Lerp(sky, light, cloud.opacity * std::exp(-Square(cloud.distance / kFadeDistance)));
}

float Atmosphere::CloudShadow(Vec3 p) const {
  constexpr float kCloudWidth = 1500, kClearRadius = 250;  // In metres.
  constexpr float kOpacity = 0.72F;
  constexpr float kClearShare = 0.8F;  // The least clear radius, in distances to the subject.
  constexpr float kShadowEdgeStart = 0.3F, kShadowEdgeEnd = 0.55F;  // In values of the noise.
  const Vec3 offset = (p - subject_) * Vec3{1, 0, 1};
  const float away =
      SmoothStep(1, 2, Length(offset) / Larger(kClearRadius, kClearShare * subject_distance_));
  if (away == 0) return 1;
  return 1 - kOpacity * away *
                 SmoothStep(kShadowEdgeStart, kShadowEdgeEnd,
                            FractalNoise(offset / kCloudWidth, 4, seed_));
}

Vec3 Atmosphere::Transmittance(float distance) const {
  return Exp((kRayleigh / kRayleighHeight + kMie / kMieHeight) * (-density_ * distance));
}

}  // namespace lithogen::render
