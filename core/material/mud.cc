#include "core/material/mud.h"

#include "core/material/features.h"
#include "core/material/tiling_material.h"

namespace lithogen {
namespace {

constexpr float kHeadroom = 1.8F;
constexpr Vec3 kSilt = {1.35F, 1.4F, 1.48F}, kClay = {0.76F, 0.7F, 0.66F};

// Each drop of the last shower left a pit with a rim.
void AddRainPits(Canvas& canvas, const Layer& soft) {
  canvas.Scatter({.min_width_m = 0.003F,
                  .max_width_m = 0.009F,
                  .cover = 0.06F,
                  .elongation = 1.15F,
                  .mask = &soft,
                  .threshold = -0.2F},
                 [](Texel& t, const Canvas::BrushSample& mark) {
                   // In radii.
                   constexpr float kRimWidth = 0.35F, kRimHeight = 0.07F;
                   constexpr float kWallWidth = 0.7F, kBowlDepth = 0.26F;
                   // Relative.
                   constexpr float kDepthSpread = 0.4F, kRimBrightening = 0.05F,
                                   kBowlDarkening = 0.13F;
                   const float within = mark.inside / mark.radius;
                   const float rim = SmoothStep(-kRimWidth, 0, within),
                               bowl = SmoothStep(0, kWallWidth, within);
                   t.height += mark.radius * (kRimHeight * rim - kBowlDepth * bowl) *
                               (1 + kDepthSpread * mark.tone);
                   t.color = t.color * (1 + kRimBrightening * rim - kBowlDarkening * bowl);
                 });
}

// The finest clay settles last, as a skin. Silt has less of one, and more grit.
void PaintFace(Canvas& canvas, float stickiness) {
  constexpr float kSiltGrit = 1.4F, kClayGrit = 0.9F, kSiltRoughness = 0.92F,
                  kClayRoughness = 0.78F;
  // Each of these is multiplied by the grit.
  constexpr float kGritSlope = 0.065F, kGritContrast = 0.18F, kSandCover = 0.022F,
                  kGranuleCover = 0.002F;
  const float grit = Lerp(kSiltGrit, kClayGrit, stickiness);
  SetRoughness(canvas, {.mean = Lerp(kSiltRoughness, kClayRoughness, stickiness),
                        .spread = 0.08F,
                        .grain_m = 0.004F});
  AddBumps(canvas, {.noise = {.max_wavelength_m = 0.06F, .min_wavelength_m = 0.006F},
                    .slope = 0.016F,
                    .crest_tint = {0.1F, 0.09F, 0.07F}});
  AddFlakes(canvas,
            {.noise = {.max_wavelength_m = 0.07F, .min_wavelength_m = 0.002F, .persistence = 0.62F},
             .thickness_m = 0.00035F,
             .shade = Splat(0.07F)});
  AddBumps(canvas,
           {.noise = {.max_wavelength_m = 0.004F, .min_wavelength_m = 0.0007F, .persistence = 0.9F},
            .slope = kGritSlope * grit,
            .crest_tint = Splat(kGritContrast * grit)});
  const Layer soft = canvas.Fbm({.max_wavelength_m = 0.12F, .min_wavelength_m = 0.04F});
  AddRainPits(canvas, soft);
  AddCracks(canvas, {.strokes = {.per_square_metre = 260,
                                 .length_m = 0.05F,
                                 .width_m = 0.00045F,
                                 .wander_rad = 0.6F,
                                 .joints = 8},
                     .darkness = 0.55F});
  AddStains(canvas,
            {.noise = {.max_wavelength_m = 0.1F, .min_wavelength_m = 0.001F, .persistence = 0.86F},
             .cover = 0.1F,
             .tint = {1.28F, 1.36F, 1.5F},
             .softness = 0.3F});  // Salt.
  ScatterClasts(canvas, {.scatter = {.min_width_m = 0.0008F,
                                     .max_width_m = 0.003F,
                                     .cover = kSandCover * grit,
                                     .angularity = 0.8F,
                                     .elongation = 1.5F},
                         .height_radii = 0.7F,
                         .tint = Splat(0.95F),
                         .variety = 0.45F});
  ScatterClasts(canvas, {.scatter = {.min_width_m = 0.003F,
                                     .max_width_m = 0.008F,
                                     .cover = kGranuleCover * grit,
                                     .angularity = 0.9F,
                                     .elongation = 1.5F},
                         .height_radii = 0.6F,
                         .tint = Splat(0.95F),
                         .variety = 0.3F});
  // Flakes of the skin have blown about, and gather in drifts.
  ScatterClasts(canvas, {.scatter = {.min_width_m = 0.004F,
                                     .max_width_m = 0.02F,
                                     .cover = 0.014F,
                                     .angularity = 1,
                                     .elongation = 1.7F,
                                     .mask = &soft,
                                     .threshold = 0.1F},
                         .height_radii = 0.45F,
                         .tint = Splat(1.2F),
                         .variety = 0.2F});
}

// Each flood left a lamina of a millimetre or so.
void PaintEdge(Canvas& canvas) {
  AddBeds(canvas, {.min_thickness_m = 0.0007F,
                   .max_thickness_m = 0.004F,
                   .relief = 0.4F,
                   .shade = {0.2F, 0.21F, 0.22F},
                   .jointing = 0.6F});
  AddChips(canvas, {.min_width_m = 0.003F,
                    .max_width_m = 0.014F,
                    .cover = 0.3F,
                    .slope = 0.35F,
                    .shade = Splat(0.14F)});
  AddBumps(canvas, {.noise = {.max_wavelength_m = 0.003F,
                              .min_wavelength_m = 0.0005F,
                              .stretch = 0.5F,
                              .persistence = 0.9F},
                    .slope = 0.1F,
                    .crest_tint = Splat(0.2F)});
}

void PaintCrumbs(Canvas& canvas) {
  AddBumps(canvas,
           {.noise = {.max_wavelength_m = 0.005F, .min_wavelength_m = 0.0007F, .persistence = 0.9F},
            .slope = 0.12F,
            .crest_tint = Splat(0.35F)});
  ScatterClasts(canvas, {.scatter = {.min_width_m = 0.001F,
                                     .max_width_m = 0.008F,
                                     .cover = 0.25F,
                                     .angularity = 1,
                                     .elongation = 1.7F},
                         .height_radii = 0.6F,
                         .tint = Splat(1.6F),
                         .variety = 0.25F,
                         .roughness = 0.92F});
  canvas.DarkenCavities({.radius_m = 0.004F, .strength = 0.4F});
}

}  // namespace

Material Mud::Face() const {
  return TilingMaterial(
      {.name = "mud", .size_m = 0.7F, .side = 1024, .headroom = kHeadroom, .seed = params_.seed},
      [stickiness = params_.stickiness](Canvas& canvas) { PaintFace(canvas, stickiness); });
}

MaterialSet Mud::MakeMaterials() const {
  return {{Face(),
           TilingMaterial({.name = "mud_edge",
                           .size_m = 0.2F,
                           .side = 512,
                           .headroom = kHeadroom,
                           .seed = params_.seed},
                          PaintEdge),
           TilingMaterial({.name = "mud_crumbs",
                           .size_m = 0.3F,
                           .side = 512,
                           .headroom = kHeadroom,
                           .seed = params_.seed},
                          PaintCrumbs)},
          {{.wall = 1, .cap = 0}, {.wall = 1, .cap = 2}},
          1};
}

Vec3 Mud::Color(const ShadingPoint& point) const {
  // Dark clay settles in the hollows, and pale silt on the banks. A plate dries palest at its
  // edges.
  constexpr float kClayStart = -0.9F, kClayEnd = 0.9F;  // Of `hollow`.
  constexpr float kClayByPatch = 0.3F, kClayByMottle = 0.1F;
  const float clay =
      SmoothStep(kClayStart, kClayEnd,
                 point.hollow + kClayByPatch * point.patch + kClayByMottle * point.mottle);
  constexpr Vec3 kPatchShade = {0.13F, 0.12F, 0.1F};
  constexpr float kMiddleBrightness = 0.94F, kEdgeBrightening = 0.12F, kMottleContrast = 0.05F;
  constexpr float kEdgeWidth = 0.3F;  // In plates.
  const Vec3 face = params_.dry * Lerp(kSilt, kClay, clay) *
                    (Splat(1) + kPatchShade * point.patch) *
                    (kMiddleBrightness + kEdgeBrightening * SmoothStep(kEdgeWidth, 0, point.edge) +
                     kMottleContrast * point.mottle);
  constexpr float kDampStart = 0.05F, kDampEnd = 1.2F;  // In the plate's thicknesses.
  constexpr float kDeepDampness = 0.7F, kShelteredDampness = 0.85F;
  const float damp = std::max(kDeepDampness * SmoothStep(kDampStart, kDampEnd, point.depth),
                              kShelteredDampness * (1 - point.exposure));
  return Min(Lerp(face, params_.damp, damp), Splat(1));
}

}  // namespace lithogen
