#pragma once

#include "core/base/vec.h"

namespace lithogen {

inline float SrgbToLinear(float v) {
  return v <= 0.04045F ? v / 12.92F : std::pow((v + 0.055F) / 1.055F, 2.4F);
}

inline float LinearToSrgb(float v) {
  return v <= 0.0031308F ? v * 12.92F : 1.055F * std::pow(v, 1 / 2.4F) - 0.055F;
}

// Of linear RGB, by Rec. 709.
inline float Luminance(Vec3 color) { return Dot(color, {0.2126F, 0.7152F, 0.0722F}); }

// The linear RGB of a Color message.
template <typename Color>
Vec3 LinearColor(const Color& c) {
  return {SrgbToLinear(c.r()), SrgbToLinear(c.g()), SrgbToLinear(c.b())};
}

}  // namespace lithogen
