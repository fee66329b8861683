#include "core/cracks/deposit.h"

#include "core/base/noise.h"

namespace lithogen::cracks {
namespace {

constexpr float kDrift = 0.6F;  // At the most: cells are then 3.3 times as wide here as there.
// The widths of the bed's hollows and of the basins that hold them, in cells. In mud, the first is
// a metre or two.
constexpr float kHollow = 9, kBasin = 37;
constexpr float kSteepness = 2.2F;  // Most of the bed is floor or bank, and little is slope.

}  // namespace

Deposit::Deposit(const Substrate& substrate, float cell, double unevenness, uint64_t seed)
    : substrate_(substrate),
      frequency_(1 / (kHollow * cell)),
      thickest_(Thickest(unevenness)),
      seed_(Random(seed).Fork(3).Seed()) {}

float Deposit::Thickest(double unevenness) {
  return std::exp(kDrift * static_cast<float>(unevenness));
}

float Deposit::Thickness(Vec3 p) const {
  if (thickest_ == 1) return 1;
  float depth = 0;
  substrate_.Unwrap(p, [&](Vec3 at, float weight) {
    const Vec3 q = at * frequency_ + Splat(0.4F);  // Off the lattice, where the noise is zero.
    depth += weight * (Noise(q, seed_) + 0.6F * Noise(q * (kHollow / kBasin), seed_ + 1));
  });
  depth *= kSteepness;
  return std::pow(thickest_, depth / std::sqrt(1 + Square(depth)));
}

}  // namespace lithogen::cracks
