#pragma once

#include <vector>

#include "core/base/vec.h"

namespace lithogen {

// Histogram matching: a colour that is brighter than some share of the rock gets the palette's
// colour of the same rank, so beds and stains keep their places. All colours are linear RGB.
class PaletteMap {
 public:
  // Neither list may be empty. `rock` is an even sample of the rock's own colours.
  PaletteMap(std::vector<Vec3> palette, const std::vector<Vec3>& rock);

  Vec3 operator()(Vec3 color) const;

 private:
  std::vector<Vec3> palette_;  // From dark to light.
  std::vector<float> levels_;  // Quantiles of the rock's luminance.
};

}  // namespace lithogen
