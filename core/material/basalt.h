#pragma once

#include "core/material/material_set.h"

namespace lithogen {

// Jointed basalt. Colours are linear RGB, and lengths are in metres.
class Basalt {
 public:
  struct Params {
    Vec3 fresh, weathered, lichen;
    float diameter;  // Of a column.
    float striae;    // From 0 to 1.
    float stria_width;
    float tide_height;  // 0 for no sea.
    uint32_t seed;
  };
  // What lives on a face.
  enum Growth { kBare, kLichen, kTidal };
  struct ShadingPoint {
    Vec3 position;
    float weathering;  // From 0 to 1, as are the next two.
    float upward;
    float exposure;  // To the open air.
    float tone;      // The column's own, from -1 to 1.
    float stria;     // From -1 in a trough to 1 on a ridge.
    float puddled;   // From 0 to 1: how often water stands here.
    Growth growth;
  };

  // Adds its materials to the surface.
  Basalt(const Params& params, MaterialSet& surface);

  // The materials for a face along a column's axis, which is their v, and for one across it.
  uint32_t Wall(Growth growth) const { return walls_[growth]; }
  uint32_t End(Growth growth) const { return ends_[growth]; }

  // From 0 to 1: how far lichen has taken the rock. `tone` is the column's own, from -1 to 1.
  float Lichen(Vec3 p, float upward, float tone) const;
  // From 0 above the reach of the tide to 1 within it.
  float Tidal(Vec3 p) const;
  Vec3 Color(const ShadingPoint& point) const;
  // Of loose fragments, seen as a mass.
  Vec3 RubbleColor(Vec3 p) const;

 private:
  Params params_;
  std::array<uint32_t, 3> walls_, ends_;
};

}  // namespace lithogen
