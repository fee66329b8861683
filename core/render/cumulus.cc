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
  const float rise = (p.y - 1) / kThickness;
  return Noise(Vec3{p.x, 0.4F * p.y, p.z} / kCloudWidth, seed) - kThreshold - 0.45F * Square(rise);
}

// They depend on the direction alone, so the steps of the march leave no bands.
float Billows(Vec3 direction, uint32_t seed) {
  constexpr int kOctaves = 5;
  constexpr float kPersistence = 0.6F;
  float sum = 0, amplitude = kBillowDepth;
  Vec3 q = direction * Vec3{1, 1.4F, 1} / kBillowAngle;
  for (int i = 0; i < kOctaves; ++i, q = q * 2.1F, amplitude *= kPersistence)
    sum += amplitude * (1.6F * std::abs(Noise(q, seed + 1 + i)) - 0.35F);
  return sum;
}

}  // namespace

CloudSample MarchCumulus(Vec3 direction, Vec3 to_sun, uint32_t seed) {
  constexpr float kCurvature = 0.11F;  // Keeps the layer from reaching the horizon.
  constexpr int kSteps = 16;
  constexpr float kSunStep = 0.012F;  // In radians.
  const Vec3 way = Vec3{direction.x, 0, direction.z} / (Larger(direction.y, 0) + kCurvature) + kUp;
  std::array<float, kSteps> shapes;
  for (int i = 0; i < kSteps; ++i)
    shapes[i] = Shape(way * (1 + kThickness * static_cast<float>(i) / kSteps), seed);
  const float densest = std::ranges::max(shapes);
  if (densest < -1.5F * kBillowDepth) return {};
  const float billows = Billows(direction, seed);
  if (densest + billows <= 0) return {};
  // Where the ray enters through the base, the cloud above shades it.
  const float base = SmoothStep(-0.22F, 0.3F, shapes[0] + 0.7F * billows);
  const float facing = billows - Billows(direction + (to_sun + kUp) * kSunStep, seed);
  return {SmoothStep(0, kEdgeSoftness, densest + billows),
          Saturate((0.9F + 1.1F * facing) * (1 - 0.72F * base)), Length(way)};
}

}  // namespace lithogen::render
