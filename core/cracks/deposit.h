#pragma once

#include "core/cracks/substrate.h"

namespace lithogen::cracks {

// The layer that cracks. It lies thicker in the hollows of its bed, and a crack relieves it as far
// to either side as it is thick, so cells are wider there.
class Deposit {
 public:
  // Cells are about `cell` metres wide. The substrate must outlive it.
  Deposit(const Substrate& substrate, float cell, double unevenness, uint64_t seed);

  // The thickness over the usual one is between this and its inverse.
  static float Thickest(double unevenness);

  // Over the usual thickness. It wraps with the substrate.
  float Thickness(Vec3 p) const;
  // The cells that an area comes to hold, over those where the layer is thinnest.
  float Crowding(Vec3 p) const { return 1 / Square(thickest_ * Thickness(p)); }

 private:
  const Substrate& substrate_;
  float frequency_, thickest_;
  uint32_t seed_;
};

}  // namespace lithogen::cracks
