#pragma once

#include "core/material/surface.h"

namespace lithogen {

// A desert range, and the gravel and sand that come out of it. Colours are linear RGB.
class Alluvium {
 public:
  // Each of the shares is from 0 to 1.
  struct Site {
    Vec3 position;
    Vec3 rock, sediment;  // The colours of the layers here.
    float slope;          // Rise over run.
    float hollow;         // From 0 on a crest to 1 in a gully.
    float cover;          // Of sediment over the rock.
    float grain_size;     // In metres.
    float age;            // Since a flood last worked the sediment.
    float playa;          // Of mud that has settled from standing water.
    float stream;         // Of the cell, that running water wets.
    float damp;           // From springs.
    Vec3 downhill;        // Horizontal, of any length.
  };
  // The coats of bare rock, and of settled mud.
  static constexpr uint32_t kRock = 0, kMud = 1;

  // The map's cells are `cell` metres wide.
  Alluvium(Vec3 plants, float cell, uint32_t seed) : plants_(plants), cell_(cell), seed_(seed) {}

  Surface MakeSurface() const;
  uint32_t CoatAt(const Site& site) const;
  Vec3 Color(const Site& site) const;

 private:
  Vec3 SedimentColor(const Site& site, float mottle) const;

  Vec3 plants_;
  float cell_;
  uint32_t seed_;
};

}  // namespace lithogen
