#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>

namespace lithogen {

inline constexpr float kPi = std::numbers::pi_v<float>;
inline constexpr float kInfinity = std::numeric_limits<float>::infinity();

struct Vec3 {
  float x = 0, y = 0, z = 0;

  float operator[](int axis) const { return axis == 0 ? x : axis == 1 ? y : z; }
  float& operator[](int axis) { return axis == 0 ? x : axis == 1 ? y : z; }
  bool operator==(const Vec3&) const = default;
};

struct Int3 {
  int x = 0, y = 0, z = 0;

  int operator[](int axis) const { return axis == 0 ? x : axis == 1 ? y : z; }
  int& operator[](int axis) { return axis == 0 ? x : axis == 1 ? y : z; }
  bool operator==(const Int3&) const = default;
};

inline constexpr Vec3 kUp = {0, 1, 0};

inline Vec3 operator+(Vec3 a, Vec3 b) { return {a.x + b.x, a.y + b.y, a.z + b.z}; }
inline Vec3 operator-(Vec3 a, Vec3 b) { return {a.x - b.x, a.y - b.y, a.z - b.z}; }
inline Vec3 operator-(Vec3 a) { return {-a.x, -a.y, -a.z}; }
inline Vec3 operator*(Vec3 a, float s) { return {a.x * s, a.y * s, a.z * s}; }
inline Vec3 operator*(Vec3 a, Vec3 b) { return {a.x * b.x, a.y * b.y, a.z * b.z}; }
inline Vec3 operator/(Vec3 a, float s) { return a * (1 / s); }
inline Vec3 operator/(Vec3 a, Vec3 b) { return {a.x / b.x, a.y / b.y, a.z / b.z}; }
inline Vec3& operator+=(Vec3& a, Vec3 b) { return a = a + b; }
inline Int3 operator+(Int3 a, Int3 b) { return {a.x + b.x, a.y + b.y, a.z + b.z}; }
inline Int3 operator-(Int3 a, Int3 b) { return {a.x - b.x, a.y - b.y, a.z - b.z}; }

inline Vec3 Splat(float s) { return {s, s, s}; }
inline float Dot(Vec3 a, Vec3 b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
inline Vec3 Cross(Vec3 a, Vec3 b) {
  return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}
inline float LengthSquared(Vec3 a) { return Dot(a, a); }
inline float Length(Vec3 a) { return std::sqrt(Dot(a, a)); }
inline Vec3 Min(Vec3 a, Vec3 b) {
  return {std::min(a.x, b.x), std::min(a.y, b.y), std::min(a.z, b.z)};
}
inline Vec3 Max(Vec3 a, Vec3 b) {
  return {std::max(a.x, b.x), std::max(a.y, b.y), std::max(a.z, b.z)};
}
inline Vec3 Abs(Vec3 a) { return Max(a, -a); }
inline float MaxComponent(Vec3 a) { return std::max({a.x, a.y, a.z}); }
inline float MinComponent(Vec3 a) { return std::min({a.x, a.y, a.z}); }

// The unit vector along `a`, or `fallback` if `a` has no length.
inline Vec3 Normalize(Vec3 a, Vec3 fallback = kUp) {
  const float squared = Dot(a, a);
  return squared > 1e-36F ? a / std::sqrt(squared) : fallback;
}

// Some unit vector at right angles to the unit vector `a`.
inline Vec3 Perpendicular(Vec3 a) {
  return Normalize(Cross(a, std::abs(a.x) < 0.8F ? Vec3{1, 0, 0} : Vec3{0, 0, 1}));
}

// The horizontal unit vector `degrees` clockwise from north.
inline Vec3 Compass(float degrees) {
  return {std::sin(degrees * kPi / 180), 0, -std::cos(degrees * kPi / 180)};
}

inline int Floor(float v) {
  const int i = static_cast<int>(v);
  return i - static_cast<int>(v < static_cast<float>(i));
}
inline Int3 Floor(Vec3 v) { return {Floor(v.x), Floor(v.y), Floor(v.z)}; }
inline Vec3 ToVec3(Int3 i) {
  return {static_cast<float>(i.x), static_cast<float>(i.y), static_cast<float>(i.z)};
}
// From a Vector3 message.
template <typename Message>
Vec3 FromMessage(const Message& v) {
  return {static_cast<float>(v.x()), static_cast<float>(v.y()), static_cast<float>(v.z())};
}
inline Int3 Clamp(Int3 i, Int3 low, Int3 high) {
  return {std::clamp(i.x, low.x, high.x), std::clamp(i.y, low.y, high.y),
          std::clamp(i.z, low.z, high.z)};
}

template <typename T>
T Lerp(T a, T b, float t) {
  return a + (b - a) * t;
}
inline float Square(float v) { return v * v; }
// Unlike std::min and std::max, these pass no references, so loops over them vectorise.
inline float Smaller(float a, float b) { return a < b ? a : b; }
inline float Larger(float a, float b) { return a > b ? a : b; }
inline float Saturate(float v) { return std::clamp(v, 0.0F, 1.0F); }

// Rises smoothly from 0 at `from` to 1 at `to`; `from` may be the larger.
inline float SmoothStep(float from, float to, float v) {
  const float t = Saturate((v - from) / (to - from));
  return t * t * (3 - 2 * t);
}

// The quadratic smooth minimum, which blends where `a` and `b` are within `width` of each other. On
// two SDFs it gives their union with a fillet.
inline float SmoothMin(float a, float b, float width) {
  const float overlap = Larger(width - std::abs(a - b), 0);
  return Smaller(a, b) - overlap * overlap * (0.25F / width);
}
inline float SmoothMax(float a, float b, float width) { return -SmoothMin(-a, -b, width); }

// An axis-aligned box. It starts empty.
struct Box {
  Vec3 low = Splat(kInfinity);
  Vec3 high = Splat(-kInfinity);

  // Centred on x = z = 0, on the floor y = 0.
  static Box Standing(float width, float height, float depth) {
    return {{-width / 2, 0, -depth / 2}, {width / 2, height, depth / 2}};
  }

  void Add(Vec3 p) {
    low = Min(low, p);
    high = Max(high, p);
  }
  Vec3 Size() const { return high - low; }
  Vec3 Center() const { return (low + high) * 0.5F; }
  Box Grown(float margin) const { return {low - Splat(margin), high + Splat(margin)}; }
  Box Moved(Vec3 shift) const { return {low + shift, high + shift}; }
  // Flattened onto y = 0.
  Box Plan() const { return {{low.x, 0, low.z}, {high.x, 0, high.z}}; }
  // Grown until its low corner lies on a grid of this step through the origin.
  Box Snapped(float step) const { return {ToVec3(Floor(low / step)) * step, high}; }
  // The intersection. It has a negative size if there is none.
  Box Within(const Box& other) const { return {Max(low, other.low), Min(high, other.high)}; }
  bool Touches(const Box& other) const { return MinComponent(Within(other).Size()) >= 0; }
  bool Contains(Vec3 p) const { return MinComponent(Min(p - low, high - p)) >= 0; }
};

// The horizontal distance from the box to `p`; 0 over it.
inline float PlanDistance(const Box& box, Vec3 p) {
  return Length(Max(Max(box.low - p, p - box.high), {}) * Vec3{1, 0, 1});
}

// The longer side of a box's plan.
inline float PlanSize(const Box& box) { return Larger(box.Size().x, box.Size().z); }

// The boundary of a half-space. The unit `normal` points out of it.
struct Plane {
  Vec3 normal;
  float offset = 0;

  static Plane Through(Vec3 point, Vec3 normal) { return {normal, Dot(normal, point)}; }
  float Distance(Vec3 p) const { return Dot(normal, p) - offset; }
};

}  // namespace lithogen
