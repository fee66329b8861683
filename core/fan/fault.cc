#include "core/fan/fault.h"

#include "core/base/noise.h"

namespace lithogen::fan {
namespace {

// In thicknesses of the range: how far the trace strays from a line, and how long its segments are.
constexpr float kWander = 0.2F, kSegment = 1.3F;
// Of the logarithm of the throw: what it loses by the edge of the map, and how its segments differ.
constexpr float kTaper = 0.22F, kVariety = 0.5F;

}  // namespace

Fault::Fault(const Setting& setting)
    : thickness_(setting.depth * setting.parameters.range_share()),
      middle_(thickness_ - setting.depth / 2),
      wander_(kWander * std::min<float>(thickness_, setting.depth - thickness_)),
      half_length_(setting.width / 2),
      seed_(setting.Stream(Setting::kRange).Seed()) {}

float Fault::Trace(float x) const {
  // Each bend has lesser ones on it, a third as long and a quarter as deep.
  const float t = x / (kSegment * thickness_) + 0.5F;
  return middle_ +
         wander_ * 0.75F *
             (Noise(t, seed_) + Noise(3 * t, seed_ + 1) / 4 + Noise(9 * t, seed_ + 2) / 16);
}

float Fault::Throw(float x) const {
  return std::exp(kVariety * Noise(x / (kSegment * thickness_) + 0.5F, seed_ + 3) -
                  kTaper * Square(x / half_length_));
}

}  // namespace lithogen::fan
