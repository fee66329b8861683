#pragma once

#include <array>
#include <cstdint>
#include <optional>

#include "core/base/color.h"
#include "core/base/vec.h"

// The state that the samples of a pixel share, so that it casts few rays.
namespace lithogen::render {

inline constexpr int kSamples = 4;  // In a pixel.

// Stratified samples of the unit disc. Each takes a quarter of the angle and of the area. A
// low-discrepancy sequence rotates them from pixel to pixel, which keeps the noise fine.
class DiscSampler {
 public:
  DiscSampler(int x, int y) : own_(x / 2 % 2 + 2 * (y % 2)) {
    // Irrational steps spread the phases evenly.
    constexpr double kTurnStepX = 0.7548777, kTurnStepY = 0.5698403;  // The R2 sequence.
    // The roots of 2 and 3, less 1.
    constexpr double kAreaStepX = 0.4142136, kAreaStepY = 0.7320508;
    const auto phase = [&](double a, double b) {
      const double v = a * x + b * y;
      return static_cast<float>(v - std::floor(v));
    };
    const float turn = 2 * kPi * phase(kTurnStepX, kTurnStepY);
    cosine_ = std::cos(turn);
    sine_ = std::sin(turn);
    area_ = phase(kAreaStepX, kAreaStepY) / 4;
  }

  // The first two lie opposite each other.
  Vec3 Across(Vec3 axis, int sample) const {
    const Vec3 side = Perpendicular(axis), other = Cross(axis, side);
    const Vec3 way = sample < 2 ? side * cosine_ + other * sine_ : other * cosine_ - side * sine_;
    return way * ((sample % 2 == 0 ? 1.0F : -1.0F) * std::sqrt(Area(sample)));
  }

  // Which of four neighbouring pixels with a bounce ray this is.
  int index() const { return own_; }

  // One direction for the whole pixel, weighted by its cosine with `normal`.
  Vec3 Around(Vec3 normal) const {
    return Across(normal, own_) + normal * std::sqrt(Larger(1 - Area(own_), 0));
  }

 private:
  float Area(int sample) const { return area_ + static_cast<float>((4 - sample) % 4) / 4; }

  int own_;
  float area_, cosine_, sine_;
};

// Caches a pixel's shadow rays. Once two agree, nearby samples reuse their result.
class ShadowRayVote {
 public:
  template <typename Ask>
  bool IsBlocked(Vec3 point, float reuse_radius, const Ask& ask) {
    if (asked_ == 2 && blocked_ != 1 && LengthSquared(point - place_) < Square(reuse_radius))
      return blocked_ == 2;
    const bool blocked = ask();
    ++asked_;
    blocked_ += blocked ? 1 : 0;
    place_ = point;
    return blocked;
  }

 private:
  int asked_ = 0, blocked_ = 0;
  Vec3 place_;
};

// The results of a pixel's shadow rays, or its neighbours': a bit for the sun, or for each lamp.
struct LightVisibility {
  uint8_t lit = 0, dark = 0;
  Box places;  // The bounds of the rays' origins.

  void Add(const LightVisibility& other) {
    lit |= other.lit;
    dark |= other.dark;
    places = {Min(places.low, other.places.low), Max(places.high, other.places.high)};
  }
};

// The light that reaches a point from the sky and from other surfaces.
struct IndirectLight {
  Vec3 radiance;     // The cosine-weighted mean.
  Vec3 direction;    // The same of the direction, times the luminance.
  float weight = 0;  // 0 for a pixel that has sent no ray.
};

// Where a pixel sampled its indirect light, for the filter.
struct SurfaceGuide {
  Vec3 place, normal;
  float width = 0;  // Of the pixel there; 0 if it shows no surface.
};

// The radiance along a ray is `direct`, plus `albedo` times the filtered indirect light.
struct SplitRadiance {
  Vec3 direct, albedo;
};

struct PixelResult {
  SplitRadiance light;
  IndirectLight indirect;
  SurfaceGuide guide;
  Vec3 bump;  // The material's normal minus the mesh's.

  Vec3 Radiance() const {
    constexpr float kBumpGain = 1.6F;  // For light that comes from 50 degrees off the normal.
    // Factors of the indirect light.
    constexpr float kMinBumpShading = 0.3F, kMaxBumpShading = 1.7F;
    const float facing =
        Dot(bump, indirect.direction) / Larger(Luminance(indirect.radiance), 1e-9F);
    return light.direct + light.albedo * indirect.radiance *
                              std::clamp(1 + kBumpGain * facing, kMinBumpShading, kMaxBumpShading);
  }
};

struct PixelState {
  DiscSampler disc;
  float angle;   // Its width, in radians.
  bool bounces;  // Every other pixel sends a ray for indirect light.
  LightVisibility around = {}, own = {};
  ShadowRayVote sun = {};
  PixelResult result = {};
};

}  // namespace lithogen::render
