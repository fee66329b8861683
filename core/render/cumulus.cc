#include "core/render/cumulus.h"

#include <array>

#include "core/base/noise.h"

namespace lithogen::render {
namespace {

// Lengths are in heights of the layer's base.
constexpr float kThickness = 0.42F, kCloudWidth = 1.05F;
constexpr float kThreshold = 0.37F;  // Of the noise. A higher one leaves fewer clouds.
// In values of that noise.
constexpr float kBillowDepth = 0.24F, kEdgeSoftness = 0.22F;
constexpr float kBillowAngle = 0.075F;  // The width of the largest billows, in radians.

// Positive within a cloud, before its billows.
float Shape(Vec3 p, uint32_t seed) {
  constexpr float kVerticalFrequency = 0.4F;  // A share of the horizontal one.
  constexpr float kTopTaper = 0.45F;  // The threshold is this much higher at the layer's top.
  const float rise = (p.y - 1) / kThickness;
  return Noise(Vec3{p.x, kVerticalFrequency * p.y, p.z} / kCloudWidth, seed) - kThreshold -
         kTopTaper * Square(rise);
}

// They depend on the direction alone, so the steps of the march leave no bands.
float Billows(Vec3 direction, uint32_t seed) {
  constexpr int kOctaves = 5;
  constexpr float kPersistence = 0.6F;
  constexpr float kLacunarity = 2.1F;
  constexpr float kFlattening = 1.4F;                       // A billow's width over its height.
  constexpr float kBillowGain = 1.6F, kBillowBias = 0.35F;  // They centre the folded noise near 0.
  float sum = 0, amplitude = kBillowDepth;
  Vec3 q = direction * Vec3{1, kFlattening, 1} / kBillowAngle;
  for (int i = 0; i < kOctaves; ++i, q = q * kLacunarity, amplitude *= kPersistence)
    sum += amplitude * (kBillowGain * std::abs(Noise(q, seed + 1 + i)) - kBillowBias);
  return sum;
}

}  // namespace

CloudSample MarchCumulus(Vec3 direction, Vec3 to_sun, uint32_t seed) {
  constexpr float kCurvature = 0.11F;  // Keeps the layer from reaching the horizon.
  constexpr int kSteps = 16;
  constexpr float kSunStep = 0.012F;      // In radians.
  constexpr float kTallestBillow = 1.5F;  // In units of kBillowDepth.
  const Vec3 way = Vec3{direction.x, 0, direction.z} / (Larger(direction.y, 0) + kCurvature) + kUp;
  std::array<float, kSteps> shapes;
  for (int i = 0; i < kSteps; ++i)
    shapes[i] = Shape(way * (1 + kThickness * static_cast<float>(i) / kSteps), seed);
  const float densest = std::ranges::max(shapes);
  if (densest < -kTallestBillow * kBillowDepth) return {};
  const float billows = Billows(direction, seed);
  if (densest + billows <= 0) return {};
  // Where the ray enters through the base, the cloud above shades it.
  constexpr float kBaseShadeStart = -0.22F, kBaseShadeEnd = 0.3F;  // In values of the noise.
  constexpr float kBaseBillows = 0.7F;  // The share of their depth that shows on the base.
  // Shares of the sunlight: on a cloud's side, for each unit of `facing`, and lost under its base.
  constexpr float kSideLight = 0.9F, kFacingGain = 1.1F, kBaseShade = 0.72F;
  const float base = SmoothStep(kBaseShadeStart, kBaseShadeEnd, shapes[0] + kBaseBillows * billows);
  const float facing = billows - Billows(direction + (to_sun + kUp) * kSunStep, seed);
  return {SmoothStep(0, kEdgeSoftness, densest + billows),
          Saturate((kSideLight + kFacingGain * facing) * (1 - kBaseShade * base)), Length(way)};
}

}  // namespace lithogen::render
