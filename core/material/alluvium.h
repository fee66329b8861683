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
    float washed;         // By floods, lately.
    float damp;           // From springs.
  };
  // The coats of its surface.
  enum Kind : uint32_t { kRock, kCobbles, kGravel, kSand };

  // The map's cells are `cell` metres wide.
  Alluvium(Vec3 plants, float cell, uint32_t seed) : plants_(plants), cell_(cell), seed_(seed) {}

  Surface MakeSurface() const;
  Kind CoatAt(const Site& site) const;
  Vec3 Color(const Site& site) const;

 private:
  Vec3 plants_;
  float cell_;
  uint32_t seed_;
};

}  // namespace lithogen
