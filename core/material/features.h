#pragma once

#include "core/material/canvas.h"

// Procedural features that several materials share. A `tint` multiplies the colour. A `shade` is
// the largest relative change of each channel. A `cover` is a fraction of the area.

namespace lithogen {

// Sets the PBR roughness, which varies from grain to grain.
struct RoughnessParams {
  float mean, spread;
  float grain_m;
};
void SetRoughness(Canvas& canvas, const RoughnessParams& params);

// Fractal relief with the same slope at every wavelength.
struct BumpParams {
  Canvas::FbmParams noise;
  float slope;
  Vec3 crest_tint = {};  // How much brighter the crests are.
};
void AddBumps(Canvas& canvas, const BumpParams& params);

// Patches of colour with crisp edges: thresholded fBm.
struct StainParams {
  Canvas::FbmParams noise;
  float cover;
  Vec3 tint;
  float softness = 0.08F;  // The half width of the edge, in units of the noise.
};
void AddStains(Canvas& canvas, const StainParams& params);

// Exfoliation: fBm cut into terraces, each a shell of rock with its own shade.
struct FlakeParams {
  Canvas::FbmParams noise;
  float thickness_m;  // Of one shell.
  Vec3 shade;
};
void AddFlakes(Canvas& canvas, const FlakeParams& params);

// The flat, angular scars that chips leave.
struct ChipParams {
  float min_width_m, max_width_m;
  float cover;  // For each doubling of width.
  float slope;
  Vec3 shade;
};
void AddChips(Canvas& canvas, const ChipParams& params);

// Round pits, such as vesicles.
struct PitParams {
  Canvas::ScatterParams scatter;
  float depth_radii;
  float darkness;  // From 0 to 1.
};
void AddPits(Canvas& canvas, const PitParams& params);

// Hairline cracks, as deep as they are wide.
struct CrackParams {
  Canvas::StrokeParams strokes;
  float darkness;  // From 0 to 1.
};
void AddCracks(Canvas& canvas, const CrackParams& params);

// Loose stones. The larger lie on top of the smaller.
struct ClastParams {
  Canvas::ScatterParams scatter;
  float height_radii = 0.6F;
  Vec3 tint = Splat(1);
  float variety = 0.35F;  // The relative spread of brightness from stone to stone.
  float roughness = 0.85F;
};
void ScatterClasts(Canvas& canvas, const ClastParams& params);

// Crustose lichen: discs of 5 to 30 mm that merge into colonies.
struct LichenParams {
  Vec3 tint;
  float abundance;  // From 0 to 1. Under 0, only stray discs are left.
};
void AddLichen(Canvas& canvas, const LichenParams& params);

// Horizontal beds, separated by weak seams and broken into blocks by joints.
struct BeddingParams {
  float min_thickness_m, max_thickness_m;
  float relief;        // How far a bed stands out, as a fraction of its thickness.
  Vec3 shade;          // From bed to bed.
  float jointing = 1;  // From 0 for unbroken beds to 1.
};
void AddBeds(Canvas& canvas, const BeddingParams& params);

}  // namespace lithogen
