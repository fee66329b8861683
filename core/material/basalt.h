#pragma once

#include "core/material/surface.h"

namespace lithogen {

// Jointed basalt. Colours are linear RGB, and lengths are in metres.
class Basalt {
 public:
  struct Recipe {
    Vec3 fresh, weathered, lichen;
    float diameter;     // Of a column.
    float striae;       // From 0 to 1.
    float tide_height;  // 0 for no sea.
    uint32_t seed;
  };
  // What lives on a face.
  enum Growth { kBare, kLichen, kTidal };
  struct Site {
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
  Basalt(const Recipe& recipe, Surface& surface);

  // The materials for a face along a column's axis, which is their v, and for one across it.
  uint32_t Wall(Growth growth) const { return walls_[growth]; }
  uint32_t End(Growth growth) const { return ends_[growth]; }

  // Whether lichen has taken a face. `luck` is the face's own, from -1 to 1.
  bool HasLichen(Vec3 middle, float upward, float luck) const;
  // From 0 above the reach of the tide to 1 within it.
  float Tidal(Vec3 p) const;
  Vec3 Color(const Site& site) const;
  // Of loose fragments, seen as a mass.
  Vec3 RubbleColor(Vec3 p) const;

 private:
  Recipe recipe_;
  std::array<uint32_t, 3> walls_, ends_;
};

}  // namespace lithogen
