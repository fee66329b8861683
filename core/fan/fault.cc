#include "core/fan/fault.h"

#include "core/base/noise.h"

namespace lithogen::fan {
namespace {

// How far the trace strays from a line, and how long its segments are, in thicknesses of the range.
constexpr float kTraceAmplitude = 0.2F, kSegmentLength = 1.3F;
// Two terms in the logarithm of the throw: its decrease at the edge of the map, and the amplitude
// of its variation between segments.
constexpr float kThrowTaper = 0.22F, kThrowVariation = 0.5F;

}  // namespace

Fault::Fault(const Config& config)
    : thickness_(config.depth * config.parameters.range_share()),
      mean_z_(thickness_ - config.depth / 2),
      amplitude_(kTraceAmplitude * std::min<float>(thickness_, config.depth - thickness_)),
      half_length_(config.width / 2),
      seed_(config.Stream(Config::kRange).Seed()) {}

float Fault::Trace(float x) const {
  // The octaves' amplitudes add up to 21/16, so this factor keeps their sum within 1.
  constexpr float kNormalization = 0.75F;
  // The trace is three octaves of noise, each a third as long and a quarter as strong as the last.
  const float t = x / (kSegmentLength * thickness_) + 0.5F;
  return mean_z_ +
         amplitude_ * kNormalization *
             (Noise(t, seed_) + Noise(3 * t, seed_ + 1) / 4 + Noise(9 * t, seed_ + 2) / 16);
}

float Fault::Throw(float x) const {
  return std::exp(kThrowVariation * Noise(x / (kSegmentLength * thickness_) + 0.5F, seed_ + 3) -
                  kThrowTaper * Square(x / half_length_));
}

}  // namespace lithogen::fan
