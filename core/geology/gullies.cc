#include "core/geology/gullies.h"

#include <utility>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/geology/gullies.cc"
#include <hwy/foreach_target.h>  // Includes this file once more for each instruction set.

#include "core/base/simd.h"

HWY_BEFORE_NAMESPACE();
namespace lithogen::HWY_NAMESPACE {

constexpr float kFullSlope = 0.55F;  // Gullies are shallower on gentler ground.
constexpr float kCliffGain = 2;      // On a cliff, they must be deeper to cut as far into it.

// A parabolic approximation of the sine of so many turns.
HWY_INLINE Floats Sine(Floats turns) {
  const Floats t = turns - FloorLanes(turns + 0.5F);
  return 16 * t * (0.5F - hn::Abs(t));
}

// Stripes one unit apart, as the cosine and the sine of their phase (phasor noise: Tricard and
// others, 2019). Each cell of a jittered grid has its own phase, so stripes fork and end.
HWY_INLINE std::pair<float, float> Stripes(Vec3 q, Vec3 across, uint32_t seed) {
  constexpr float kCell = 1.7F;                    // In stripes.
  constexpr float kJitter = 0.5F, kReach = 1.25F;  // In cells.
  constexpr float kMinStrength = 0.45F;            // Weaker stripes are not normalised.
  constexpr uint32_t kX = 0x8da6b343, kZ = 0xcb1ab31f;
  // The lanes are the nine cells, less the furthest corner, whose weight is at most 1%.
  static constexpr std::array<float, 8> kEast = {-1, 0, 1, -1, 0, 1, -1, 0},
                                        kSouth = {-1, -1, -1, 0, 0, 0, 1, 1};
  q = q / kCell;
  const Int3 home = lithogen::Floor(q);
  const Vec3 within = q - ToVec3(home);
  const uint32_t base =
      seed + static_cast<uint32_t>(home.x) * kX + static_cast<uint32_t>(home.z) * kZ;
  const auto whole = [](Floats v)
                         HWY_ATTR { return hn::BitCast(BitsTag(), hn::ConvertTo(IntTag(), v)); };
  std::array<float, 8> cosines, sines, weights;
  for (int i = 0; i < 8; i += kLanes) {
    const Floats east = Load(&kEast[i]) * std::copysign(1.0F, 0.5F - within.x),
                 south = Load(&kSouth[i]) * std::copysign(1.0F, 0.5F - within.z);
    Bits bits =
        BroadcastBits(base) + whole(east) * BroadcastBits(kX) + whole(south) * BroadcastBits(kZ);
    bits = hn::Xor(bits, hn::ShiftRight<15>(bits)) * BroadcastBits(0x2c1b3c6d);
    const Floats x = within.x - east - ByteOf<2>(bits) * (kJitter / 255) - (1 - kJitter) / 2,
                 z = within.z - south - ByteOf<3>(bits) * (kJitter / 255) - (1 - kJitter) / 2;
    const Floats nearness = MaxZero(Square(kReach) - (x * x + z * z)),
                 weight = (nearness * nearness) * (nearness * nearness),
                 phase = kCell * (x * across.x + z * across.z);
    Store(weight * Sine(phase + 0.25F), &cosines[i]);
    Store(weight * Sine(phase), &sines[i]);
    Store(weight, &weights[i]);
  }
  const auto sum = [](const std::array<float, 8>& v) {
    return ((v[0] + v[4]) + (v[2] + v[6])) + ((v[1] + v[5]) + (v[3] + v[7]));
  };
  const float cosine = sum(cosines), sine = sum(sines);
  const float strength =
      Larger(std::sqrt(Square(cosine) + Square(sine)), kMinStrength * sum(weights));
  return {cosine / strength, sine / strength};
}

Gullies CutOctaves(Vec3 p, Vec3 slope, const GullyParams& params) {
  constexpr float kMeanWave = 4 / kPi;  // Of the wave below.
  constexpr float kSharpness = 0.4F;
  constexpr float kOnCrests = 0.4F;  // What an octave leaves of the next, on a crest or a floor.
  // How fast that share grows to 1 on a flank, per unit of the wave's sine.
  constexpr float kFlankGain = 1.6F;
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
    mask = Lerp(kOnCrests, 1.0F, Smaller(kFlankGain * std::abs(sine), 1));
  }
  gullies.crest = std::clamp(gullies.crest / weights, -1.0F, 1.0F);
  return gullies;
}

}  // namespace lithogen::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace lithogen {

HWY_EXPORT(CutOctaves);

Gullies CutGullies(Vec3 p, Vec3 slope, const GullyParams& params) {
  return HWY_DYNAMIC_DISPATCH(CutOctaves)(p, slope, params);
}

}  // namespace lithogen
#endif  // HWY_ONCE
