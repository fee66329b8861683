#include "core/base/noise.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/base/noise.cc"
#include <hwy/foreach_target.h>  // Includes this file once more for each instruction set.

#include "core/base/simd.h"

HWY_BEFORE_NAMESPACE();
namespace lithogen::HWY_NAMESPACE {

// Large odd multipliers that spread the grid coordinates over all bits.
constexpr uint32_t kX = 0x8da6b343, kY = 0xd8163841, kZ = 0xcb1ab31f;

// The lanes are the eight corners of the cell.
HWY_INLINE float Octave(Vec3 p, uint32_t seed) {
  static constexpr std::array<uint32_t, 8> kKeys = {0,  kX,      kY,      kX + kY,
                                                    kZ, kX + kZ, kY + kZ, kX + kY + kZ};
  static constexpr std::array<float, 8> kEast = {0, 1, 0, 1, 0, 1, 0, 1},
                                        kAbove = {0, 0, 1, 1, 0, 0, 1, 1},
                                        kSouth = {0, 0, 0, 0, 1, 1, 1, 1};
  const Int3 cell = lithogen::Floor(p);
  const Vec3 f = p - ToVec3(cell), eased = f * f * (Splat(3) - f * 2);
  const uint32_t base = seed + static_cast<uint32_t>(cell.x) * kX +
                        static_cast<uint32_t>(cell.y) * kY + static_cast<uint32_t>(cell.z) * kZ;
  std::array<float, 8> ramps;
  for (int i = 0; i < 8; i += kLanes) {
    const Bits h = HashBits(BroadcastBits(base) + hn::LoadU(BitsTag(), &kKeys[i]));
    Store(ToSignedUnit(h) * (f.x - Load(&kEast[i])) +
              ToSignedUnit(hn::ShiftLeft<8>(h)) * (f.y - Load(&kAbove[i])) +
              ToSignedUnit(hn::ShiftLeft<16>(h)) * (f.z - Load(&kSouth[i])),
          &ramps[i]);
  }
  constexpr float kGain = 1.8F;  // Brings the usual peaks to 1.
  const float north =
      Lerp(Lerp(ramps[0], ramps[1], eased.x), Lerp(ramps[2], ramps[3], eased.x), eased.y);
  const float south =
      Lerp(Lerp(ramps[4], ramps[5], eased.x), Lerp(ramps[6], ramps[7], eased.x), eased.y);
  return kGain * Lerp(north, south, eased.z);
}

float OneOctave(Vec3 p, uint32_t seed) { return Octave(p, seed); }

float Octaves(Vec3 p, int count, uint32_t seed) {
  float sum = 0, amplitude = 1;
  for (int octave = 0; octave < count; ++octave) {
    // The shift keeps the grids, where the noise is zero, from lining up.
    p += Vec3{0.37F, 0.61F, 0.23F};
    sum += amplitude * Octave(p, seed + octave);
    p = p * 2;
    amplitude *= 0.5F;
  }
  return sum;
}

}  // namespace lithogen::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace lithogen {
namespace {

uint32_t Hash(uint32_t h) {
  h = (h ^ (h >> 15)) * 0x2c1b3c6d;
  return (h ^ (h >> 13)) * 0x297a2d39;
}

float LatticeValue(uint32_t key) {
  return static_cast<float>(static_cast<int32_t>(Hash(key))) * 0x1p-31F;
}

}  // namespace

HWY_EXPORT(OneOctave);
HWY_EXPORT(Octaves);

float Noise(Vec3 p, uint32_t seed) { return HWY_DYNAMIC_DISPATCH(OneOctave)(p, seed); }

float FractalNoise(Vec3 p, int octaves, uint32_t seed) {
  return HWY_DYNAMIC_DISPATCH(Octaves)(p, octaves, seed);
}

float Noise(float t, uint32_t seed) {
  constexpr uint32_t kStride = 0x8da6b343;
  const int cell = Floor(t);
  const uint32_t base = Hash(seed) + static_cast<uint32_t>(cell) * kStride;
  const float f = t - static_cast<float>(cell);
  return Lerp(LatticeValue(base), LatticeValue(base + kStride), f * f * (3 - 2 * f));
}

}  // namespace lithogen
#endif  // HWY_ONCE
