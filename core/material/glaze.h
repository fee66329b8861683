#pragma once

#include "core/material/canvas.h"

namespace lithogen {

// A crazed glaze over a clay body. Colours are linear RGB, and lengths are in metres.
class Glaze {
 public:
  struct ShadingPoint {
    Vec3 position;
    Vec3 to_crack;  // The way to the nearest.
    float crack;    // The fraction of the footprint that lies in it.
    float age;      // Of that crack: 1 for the oldest.
    float bare;     // 1 where the potter has wiped the glaze from the foot.
    // From -1 to 1: over a few cells, and within one.
    float patch, mottle;
    float crushed = 0;  // 1 where a blow has ground it to powder.
    float loose = 0;    // 1 where it has lifted the glass, and air lies under it.
  };

  // The cracks are about `cell` apart.
  Glaze(Vec3 color, Vec3 stain, float cell, uint32_t seed)
      : color_(color), stain_(stain), cell_(cell), seed_(seed) {}

  // How far from a crack it still shows.
  float Depth() const { return kDepthInCells * cell_; }
  Texel At(const ShadingPoint& point, float footprint) const;

 private:
  static constexpr float kDepthInCells = 0.1F;

  Vec3 color_, stain_;
  float cell_;
  uint32_t seed_;
};

}  // namespace lithogen
