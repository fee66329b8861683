#include "core/cracks/deposit.h"

#include "core/base/noise.h"

namespace lithogen::cracks {
namespace {

// The logarithm of the greatest relative thickness. At full unevenness, the widest cells are 3.3
// times as wide as the narrowest.
constexpr float kMaxLogThickness = 0.6F;
// The widths of the bed's hollows and of the basins that hold them, in cells. In mud, a hollow is a
// metre or two wide.
constexpr float kHollowWidth = 9, kBasinWidth = 37;
// This contrast makes most of the bed floor or bank, with little slope between.
constexpr float kContrast = 2.2F;

}  // namespace

Deposit::Deposit(const Substrate& substrate, float cell, double unevenness, uint64_t seed)
    : substrate_(substrate),
      frequency_(1 / (kHollowWidth * cell)),
      thickest_(MaxThickness(unevenness)),
      seed_(Random(seed).Fork(3).Seed()) {}

float Deposit::MaxThickness(double unevenness) {
  return std::exp(kMaxLogThickness * static_cast<float>(unevenness));
}

float Deposit::Thickness(Vec3 p) const {
  if (thickest_ == 1) return 1;
  // The depth of the basins, relative to that of the hollows.
  constexpr float kBasinWeight = 0.6F;
  float depth = 0;
  substrate_.ForEachPeriodicSample(p, [&](Vec3 at, float weight) {
    // The offset avoids the grid points at which gradient noise is zero.
    constexpr float kLatticeOffset = 0.4F;
    const Vec3 q = at * frequency_ + Splat(kLatticeOffset);
    depth += weight *
             (Noise(q, seed_) + kBasinWeight * Noise(q * (kHollowWidth / kBasinWidth), seed_ + 1));
  });
  depth *= kContrast;
  return std::pow(thickest_, depth / std::sqrt(1 + Square(depth)));
}

}  // namespace lithogen::cracks
