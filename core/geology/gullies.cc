#include "core/geology/gullies.h"

#include <utility>

namespace lithogen {
namespace {

constexpr float kFullSlope = 0.55F;  // Gullies are shallower on gentler ground.
constexpr float kCliffGain = 2;      // On a cliff, they must be deeper to cut as far into it.

// A parabolic approximation of the sine of so many turns.
float Sine(float turns) {
  const float t = turns - static_cast<float>(Floor(turns + 0.5F));
  return 16 * t * (0.5F - std::abs(t));
}

// Stripes one unit apart, as the cosine and the sine of their phase (phasor noise: Tricard and
// others, 2019). Each cell of a jittered grid has its own phase, so stripes fork and end.
std::pair<float, float> Stripes(Vec3 q, Vec3 across, uint32_t seed) {
  constexpr float kCell = 1.7F;                    // In stripes.
  constexpr float kJitter = 0.5F, kReach = 1.25F;  // In cells.
  constexpr float kMinStrength = 0.45F;            // Weaker stripes are not normalised.
  q = q / kCell;
  const Int3 home = Floor(q);
  const Vec3 within = q - ToVec3(home);
  float cosine = 0, sine = 0, weights = 0;
  for (int i = 0; i < 9; ++i) {
    const Int3 step = {i % 3 - 1, 0, i / 3 - 1};
    uint32_t bits = seed + static_cast<uint32_t>(home.x + step.x) * 0x8da6b343 +
                    static_cast<uint32_t>(home.z + step.z) * 0xcb1ab31f;
    bits = (bits ^ bits >> 15) * 0x2c1b3c6d >> 16;
    const Vec3 jitter =
        Vec3{static_cast<float>(bits & 255), 0, static_cast<float>(bits >> 8 & 255)};
    const Vec3 offset =
        (within - ToVec3(step) - jitter * (kJitter / 255) - Splat((1 - kJitter) / 2)) *
        Vec3{1, 0, 1};
    const float weight = Square(Larger(Square(kReach) - LengthSquared(offset), 0));
    if (weight == 0) continue;
    const float phase = kCell * Dot(offset, across);
    cosine += Square(weight) * Sine(phase + 0.25F);
    sine += Square(weight) * Sine(phase);
    weights += Square(weight);
  }
  const float strength = Larger(std::sqrt(Square(cosine) + Square(sine)), kMinStrength * weights);
  return {cosine / strength, sine / strength};
}

}  // namespace

Gullies CutGullies(Vec3 p, Vec3 slope, const GullyParams& params) {
  constexpr float kMeanWave = 4 / kPi;  // Of the wave below.
  constexpr float kSharpness = 0.4F;
  constexpr float kOnCrests = 0.4F;  // What an octave leaves of the next, on a crest or a floor.
  Gullies gullies = {.slope = slope};
  const float steepness =
      Larger(Smaller(Length(slope) / kFullSlope, 1), Smaller(Length(slope), kCliffGain));
  float mask = 1, weights = 0.5F;
  // The octaves are the powers of two, so that they do not move when `widest` changes.
  int exponent = 0;
  std::frexp(params.widest, &exponent);
  for (float width = std::ldexp(1.0F, exponent); params.widest > 0 && width > params.narrowest;
       width /= 2, --exponent) {
    const float share = SmoothStep(params.narrowest, 2 * params.narrowest, width) *
                        Saturate(2 - width / params.widest) * steepness * mask;
    const Vec3 across = Normalize(Cross(gullies.slope, kUp), {1, 0, 0});
    const auto [cosine, sine] = Stripes(p / width, across, params.seed + exponent);
    // This wave has sharp troughs, and crests that are nearly as sharp.
    const float high = std::sqrt(Larger(2 + 2 * cosine, 0)),
                low = std::sqrt(Larger(2 - 2 * cosine, 0));
    const float wave = Lerp(high - kMeanWave, kMeanWave - low, kSharpness);
    const float rise = -kPi * Lerp(low, high, kSharpness) * std::clamp(4 * sine, -1.0F, 1.0F);
    gullies.offset += share * params.depth * width * wave / 2;
    gullies.slope += across * (share * params.depth * rise / 2);
    gullies.crest += share * wave;
    weights += share * share / 2;
    mask = Lerp(kOnCrests, 1.0F, Smaller(1.6F * std::abs(sine), 1));
  }
  gullies.crest = std::clamp(gullies.crest / weights, -1.0F, 1.0F);
  return gullies;
}

}  // namespace lithogen
