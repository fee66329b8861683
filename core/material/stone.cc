#include "core/material/stone.h"

#include "core/base/noise.h"
#include "core/material/features.h"
#include "core/material/tiling_material.h"

namespace lithogen {
namespace {

// Feldspar, quartz and dark mica, of 1 to 6 mm. Each has cleaved along a plane of its own.
void PaintCrystals(Canvas& canvas, float contrast, float roughness) {
  canvas.Scatter(
      {.min_width_m = 0.0015F,
       .max_width_m = 0.006F,
       .cover = 0.6F,
       .angularity = 1,
       .elongation = 1.8F},
      [&](Texel& t, const Canvas::BrushSample& mark) {
        constexpr Vec3 kMica = {0.25F, 0.25F, 0.25F};
        constexpr Vec3 kFeldspar = {1.35F, 1.28F, 1.2F}, kQuartz = {0.92F, 0.94F, 0.97F};
        constexpr float kMicaThreshold = 0.7F;  // Of `pick`.
        constexpr float kCleavageLean = 0.22F;  // A share of `lean`.
        constexpr float kToneSpread = 0.15F, kRoughnessSpread = 0.2F;
        const Vec3 mineral = mark.pick > kMicaThreshold ? kMica
                             : mark.pick > 0            ? kFeldspar
                                                        : kQuartz;
        t.color = Lerp(t.color, Lerp(Splat(1), mineral * (1 + kToneSpread * mark.tone), contrast),
                       mark.cover);
        t.height = Lerp(t.height, kCleavageLean * mark.lean, mark.cover);
        t.roughness =
            Lerp(t.roughness, roughness + kRoughnessSpread * mark.hue * contrast, mark.cover);
      });
}

void PaintOld(Canvas& canvas) {
  constexpr float kCrystalContrast = 0.55F, kCrystalRoughness = 0.85F;
  PaintCrystals(canvas, kCrystalContrast, kCrystalRoughness);
  AddFlakes(canvas,
            {.noise = {.max_wavelength_m = 0.2F, .min_wavelength_m = 0.004F, .persistence = 0.6F},
             .thickness_m = 0.002F,
             .shade = {0.16F, 0.13F, 0.1F}});
  AddChips(canvas, {.min_width_m = 0.015F,
                    .max_width_m = 0.14F,
                    .cover = 0.18F,
                    .slope = 0.16F,
                    .shade = Splat(0.14F)});
  AddStains(canvas,
            {.noise = {.max_wavelength_m = 0.16F, .min_wavelength_m = 0.002F, .persistence = 0.8F},
             .cover = 0.3F,
             .tint = {0.62F, 0.62F, 0.6F},
             .softness = 0.2F});
  AddPits(canvas, {.scatter = {.min_width_m = 0.002F,
                               .max_width_m = 0.008F,
                               .cover = 0.02F,
                               .angularity = 0.6F,
                               .elongation = 1.6F},
                   .depth_radii = 0.6F,
                   .darkness = 0.4F});
  AddCracks(canvas, {.strokes = {.per_square_metre = 4, .length_m = 0.25F, .width_m = 0.001F},
                     .darkness = 0.6F});
  AddLichen(canvas, {.tint = {1.9F, 2.1F, 1.2F}, .abundance = 0.15F});
}

// A fracture runs on several planes at once, and leaves steps and plumes where they join.
void PaintFresh(Canvas& canvas) {
  constexpr float kCrystalContrast = 1, kCrystalRoughness = 0.6F;
  PaintCrystals(canvas, kCrystalContrast, kCrystalRoughness);
  AddBumps(canvas, {.noise = {.max_wavelength_m = 0.04F, .min_wavelength_m = 0.005F, .stretch = 4},
                    .slope = 0.06F,
                    .crest_tint = Splat(0.05F)});
  AddFlakes(canvas, {.noise = {.max_wavelength_m = 0.1F,
                               .min_wavelength_m = 0.004F,
                               .stretch = 2,
                               .persistence = 0.55F},
                     .thickness_m = 0.0018F,
                     .shade = Splat(0.06F)});
  AddChips(canvas, {.min_width_m = 0.01F,
                    .max_width_m = 0.1F,
                    .cover = 0.3F,
                    .slope = 0.2F,
                    .shade = Splat(0.08F)});
}

}  // namespace

void PaintCrag(Canvas& canvas) {
  const float s = canvas.size();
  AddChips(canvas, {.min_width_m = s / 160,
                    .max_width_m = s / 9,
                    .cover = 0.38F,
                    .slope = 0.38F,
                    .shade = {0.2F, 0.19F, 0.17F}});
  AddFlakes(canvas, {.noise = {.max_wavelength_m = s / 10,
                               .min_wavelength_m = s / 500,
                               .stretch = 0.7F,
                               .persistence = 0.62F},
                     .thickness_m = s / 450,
                     .shade = {0.16F, 0.14F, 0.12F}});
  constexpr float kGentleJoints = 0.35F, kSteepJoints = 1.75F;  // Headings, in radians.
  for (const float heading : {kGentleJoints, kSteepJoints})
    AddCracks(canvas, {.strokes = {.per_square_metre = 70 / (s * s),
                                   .length_m = s / 5,
                                   .width_m = s / 900,
                                   .wander_rad = 0.3F,
                                   .heading_rad = heading,
                                   .spread_rad = 0.2F,
                                   .joints = 24},
                       .darkness = 0.6F});
  AddStains(canvas, {.noise = {.max_wavelength_m = s / 12,
                               .min_wavelength_m = s / 800,
                               .stretch = 2,
                               .persistence = 0.8F},
                     .cover = 0.3F,
                     .tint = {0.7F, 0.64F, 0.6F},
                     .softness = 0.25F});  // Desert varnish.
  AddBumps(
      canvas,
      {.noise = {.max_wavelength_m = s / 160, .min_wavelength_m = s / 2000, .persistence = 0.85F},
       .slope = 0.09F,
       .crest_tint = Splat(0.25F)});
}

MaterialSet BrokenStone::MakeMaterials() const {
  constexpr float kMinRepeat = 0.8F, kMaxRepeat = 4.0F, kLargeRepeat = 1.5F;  // In metres.
  const float size = std::clamp(4 * width_, kMinRepeat, kMaxRepeat);
  const int side = size < kLargeRepeat ? 1024 : 2048;
  return {
      {TilingMaterial({.name = "weathered_stone",
                       .size_m = size,
                       .side = side,
                       .headroom = 2.6F,
                       .seed = seed_},
                      PaintOld),
       TilingMaterial(
           {.name = "broken_stone", .size_m = size, .side = side, .headroom = 1.7F, .seed = seed_},
           PaintFresh)},
      {{kOld, kOld}, {kFresh, kFresh}}};
}

Vec3 BrokenStone::Color(Vec3 p, Kind kind, float damp) const {
  constexpr Vec3 kOldCloudShade = {0.3F, 0.27F, 0.22F};
  constexpr float kFreshCloudContrast = 0.1F, kDampDarkening = 0.45F;
  const float clouds = FractalNoise(p / width_, 3, seed_);
  const Vec3 color =
      kind == kFresh ? fresh_ * (1 + kFreshCloudContrast * clouds)
                     : old_ * (Splat(1) + kOldCloudShade * clouds) * (1 - kDampDarkening * damp);
  return Min(Max(color, {}), Splat(1));
}

}  // namespace lithogen
