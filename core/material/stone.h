#pragma once

#include "core/material/material_set.h"

namespace lithogen {

// A crystalline stone: grey with age outside, and bright where it has just broken.
class BrokenStone {
 public:
  // The material bindings of its surface.
  enum Kind : uint32_t { kOld, kFresh };

  // Colours are linear RGB. A piece is about `width` metres wide.
  BrokenStone(Vec3 old, Vec3 fresh, float width, uint32_t seed)
      : old_(old), fresh_(fresh), width_(width), seed_(seed) {}

  MaterialSet MakeMaterials() const;
  // `damp` is from 0 to 1 at the ground.
  Vec3 Color(Vec3 p, Kind kind, float damp) const;

 private:
  Vec3 old_, fresh_;
  float width_;
  uint32_t seed_;
};

// A jointed face of bare rock, with features in proportion to the canvas.
void PaintCrag(Canvas& canvas);

}  // namespace lithogen
