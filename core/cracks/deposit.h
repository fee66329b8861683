#pragma once

#include "core/cracks/substrate.h"

namespace lithogen::cracks {

// The thickness of the layer that cracks. The layer is thicker in the hollows of its bed. A crack
// relieves the stress as far to either side as the layer is thick, so cells are wider there.
class Deposit {
 public:
  // Cells are about `cell` metres wide. The substrate must outlive this object.
  Deposit(const Substrate& substrate, float cell, double unevenness, uint64_t seed);

  // Returns the greatest relative thickness. The least is its inverse.
  static float MaxThickness(double unevenness);

  // Returns the thickness relative to the nominal one. It wraps with the substrate.
  float Thickness(Vec3 p) const;
  // Returns the final density of cells, relative to that where the layer is thinnest.
  float CellDensity(Vec3 p) const { return 1 / Square(thickest_ * Thickness(p)); }

 private:
  const Substrate& substrate_;
  float frequency_, thickest_;
  uint32_t seed_;
};

}  // namespace lithogen::cracks
