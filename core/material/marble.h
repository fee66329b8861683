#pragma once

#include "core/material/canvas.h"

namespace lithogen {

// Polished marble. Colours are linear RGB, and lengths are in metres.
class Marble {
 public:
  struct Params {
    Vec3 stone, vein;
    Vec3 flow;   // The unit vector along which the rock has been drawn out.
    float size;  // Of the slab.
    uint32_t seed;
  };
  // What only the stone's past decides. It is smooth enough to blend where a slab wraps around.
  struct Veining {
    float clouds = 0;  // From -1 to 1.
    float veins = 0;   // From 0 to 1: what is left of older cracks.
    float swell = 0;   // From -1 to 1: how readily a young crack stains the stone.
    float sugar = 0;   // From -1 to 1, from crystal to crystal.
  };
  // What the youngest cracks have done here, each from 0 to 1.
  struct Seepage {
    float crack, beside, haze;
  };

  explicit Marble(const Params& params) : params_(params) {}

  Veining VeiningAt(Vec3 p, float footprint) const;
  Texel At(const Veining& veining, const Seepage& seepage) const;

 private:
  Params params_;
};

}  // namespace lithogen
