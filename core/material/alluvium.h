#pragma once

#include "core/geology/stratigraphy.h"
#include "core/material/material_set.h"

namespace lithogen {

// A desert range, and the gravel and sand that come out of it. Colours are linear RGB.
class Alluvium {
 public:
  // Each of the shares is from 0 to 1.
  struct ShadingPoint {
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
    float thread = 0;     // It lies on the bed of a braided channel.
    float spacing = 0;    // Between the points. Thinner beds are averaged.
  };
  // The material bindings of bare rock, and of settled mud.
  static constexpr uint32_t kRock = 0, kMud = 1;

  // The map's cells are `cell` metres wide, and the beds that band the range are about
  // `bed_thickness` metres thick.
  Alluvium(Vec3 plants, float cell, uint32_t seed, float bed_thickness = 4)
      : plants_(plants),
        cell_(cell),
        seed_(seed),
        bed_thickness_(bed_thickness),
        beds_(Stratigraphy::Interbedded(bed_thickness, kBedContrast, kDip, Random(seed))) {}

  // How far the hard beds raise a bare slope at `p` into cliffs, in metres.
  float CliffOffset(Vec3 p) const { return beds_.TerraceOffset(Folded(p)); }
  MaterialSet MakeMaterials() const;
  MaterialBlend Shade(const ShadingPoint& point) const;

 private:
  // Of the beds. The dip is a rise over run.
  static constexpr Vec3 kBedContrast = {0.3F, 0.33F, 0.36F}, kDip = {0.12F, 0, -0.1F};

  // The point of the flat beds that folding has brought to `p`.
  Vec3 Folded(Vec3 p) const;
  Vec3 Color(const ShadingPoint& point) const;
  Vec3 SedimentColor(const ShadingPoint& point, float mottle) const;

  Vec3 plants_;
  float cell_;
  uint32_t seed_;
  float bed_thickness_;
  Stratigraphy beds_;
};

}  // namespace lithogen
