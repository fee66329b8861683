#pragma once

#include "core/material/canvas.h"

// Features that several materials have. Lengths are in metres; tints multiply the colour.
namespace lithogen {

// Sets the roughness, which varies by `spread` from grain to grain.
void Polish(Canvas& canvas, float roughness, float spread, float grain);

// Relief of the given slope at every width, whose crests have `crest` more of each colour.
void Roughen(Canvas& canvas, const Canvas::Spectrum& spectrum, float slope, Vec3 crest = {});

// Patches with crisp edges, over about the share `cover`.
void Stain(Canvas& canvas, const Canvas::Spectrum& spectrum, float cover, Vec3 tint,
           float softness = 0.08F);

// Shells of rock that have come away, each `thickness` thick. Each leaves its own shade.
void Flake(Canvas& canvas, const Canvas::Spectrum& spectrum, float thickness, Vec3 shade);

// The flat, angular scars of chips, which lean by about `slope`.
void Chip(Canvas& canvas, float least, float most, float cover, float slope, Vec3 shade);

// Round hollows, `depth` radii deep.
void Pit(Canvas& canvas, const Canvas::Shower& shower, float depth, float darkness);

// Cracks as deep as they are wide.
void Crack(Canvas& canvas, const Canvas::Strokes& strokes, float darkness);

// Loose stones. The larger lie on the smaller.
struct Clasts {
  Canvas::Shower shower;
  float height = 0.6F;  // In radii.
  Vec3 tint = Splat(1);
  float variety = 0.35F;  // Of brightness.
  float roughness = 0.85F;
};
void Strew(Canvas& canvas, const Clasts& clasts);

// Crustose lichen: discs of 5 to 30 mm that merge into colonies. `plenty` runs from 0 to 1.
void GrowLichen(Canvas& canvas, Vec3 tint, float plenty);

// Level beds, parted by weak seams and broken into blocks.
struct Bedding {
  float thinnest, thickest;
  float relief;  // How far a bed stands out, in its own thicknesses.
  Vec3 shade;    // How much the colour changes from bed to bed.
  float jointing = 1;
};
void LayBeds(Canvas& canvas, const Bedding& bedding);

}  // namespace lithogen
