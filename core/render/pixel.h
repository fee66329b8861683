#pragma once

#include <array>
#include <cstdint>
#include <optional>

#include "core/base/vec.h"

// What a pixel carries while it is lit, so that it sends few rays.
namespace lithogen::render {

inline constexpr int kSamples = 4;  // In a pixel.

// Where a pixel's samples fall on the unit disc. They take a quarter of the turn and of the area
// each, and neighbouring pixels fall between them, so the grain is fine.
class Disc {
 public:
  Disc(int x, int y) : own_(x % 2 + 2 * (y % 2)) {
    // Irrational steps spread the phases evenly.
    const auto phase = [&](double a, double b) {
      const double v = a * x + b * y;
      return static_cast<float>(v - std::floor(v));
    };
    const float turn = 2 * kPi * phase(0.7548777, 0.5698403);
    cosine_ = std::cos(turn);
    sine_ = std::sin(turn);
    area_ = phase(0.4142136, 0.7320508) / 4;
  }

  // The first two lie opposite each other.
  Vec3 Across(Vec3 axis, int sample) const {
    const Vec3 side = Perpendicular(axis), other = Cross(axis, side);
    const Vec3 way = sample < 2 ? side * cosine_ + other * sine_ : other * cosine_ - side * sine_;
    return way * ((sample % 2 == 0 ? 1.0F : -1.0F) * std::sqrt(Area(sample)));
  }

  // One direction for the whole pixel, weighted by its cosine with `normal`.
  Vec3 Around(Vec3 normal) const {
    return Across(normal, own_) + normal * std::sqrt(Larger(1 - Area(own_), 0));
  }

 private:
  float Area(int sample) const { return area_ + static_cast<float>((4 - sample) % 4) / 4; }

  int own_;
  float area_, cosine_, sine_;
};

// Whether the rays of one kind that a pixel has sent were blocked. Once two agree, the samples
// that lie near them send none.
class Poll {
 public:
  template <typename Ask>
  bool IsBlocked(Vec3 point, float nearness, const Ask& ask) {
    if (asked_ == 2 && blocked_ != 1 && LengthSquared(point - place_) < Square(nearness))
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

// What a pixel, or its neighbours, found of the lights: a bit for the sun, or for each lamp.
struct Shadows {
  uint8_t lit = 0, dark = 0;
  Box places;  // Where they asked.

  void Add(const Shadows& other) {
    lit |= other.lit;
    dark |= other.dark;
    places = {Min(places.low, other.places.low), Max(places.high, other.places.high)};
  }
};

// The one ray that a pixel sends to the sky. The picture takes the mean of those on one face.
struct Glance {
  Vec3 place, normal;
  float width;  // Of the pixel there.
  bool is_blocked;
};

struct Pixel {
  Disc disc;
  float angle;  // Its width, in radians.
  Shadows around = {}, own = {};
  Poll sun = {};
  std::optional<Glance> glance = {};
};

// The light from a point if it is open to the sky, and if it is shut in.
struct Light {
  Vec3 open, shut;
};

}  // namespace lithogen::render
