#include "core/material/soil.h"

#include "core/base/noise.h"
#include "core/material/features.h"
#include "core/material/tiling_material.h"

namespace lithogen {

Material Scree(float largest, uint32_t seed) {
  return TilingMaterial(
      {.name = "scree", .size_m = 9 * largest, .side = 1024, .headroom = 2.6F, .seed = seed},
      [largest](Canvas& canvas) {
        AddBumps(canvas, {.noise = {.max_wavelength_m = largest / 20,
                                    .min_wavelength_m = largest / 160,
                                    .persistence = 0.9F},
                          .slope = 0.1F,
                          .crest_tint = Splat(0.4F)});
        canvas.Paint([](Texel& t, const Canvas::Place&) {
          constexpr Vec3 kSoilBrown = {0.55F, 0.48F, 0.4F};
          t.color = t.color * kSoilBrown;
        });
        ScatterClasts(canvas, {.scatter = {.min_width_m = largest / 32,
                                           .max_width_m = largest / 2,
                                           .cover = 0.6F,
                                           .angularity = 1,
                                           .elongation = 1.9F},
                               .height_radii = 0.7F,
                               .tint = Splat(1),
                               .variety = 0.3F});
        ScatterClasts(canvas, {.scatter = {.min_width_m = largest / 2,
                                           .max_width_m = largest,
                                           .cover = 0.16F,
                                           .angularity = 1,
                                           .elongation = 1.6F},
                               .height_radii = 0.6F,
                               .tint = Splat(1.1F),
                               .variety = 0.25F});
        AddChips(canvas, {.min_width_m = largest / 8,
                          .max_width_m = largest / 2,
                          .cover = 0.15F,
                          .slope = 0.2F,
                          .shade = Splat(0.12F)});
        canvas.DarkenCavities({.radius_m = largest / 4, .strength = 0.6F});
      });
}

Material Sand(uint32_t seed) {
  return TilingMaterial(
      {.name = "sand", .size_m = 1.3F, .side = 1024, .headroom = 1.8F, .seed = seed},
      [](Canvas& canvas) {
        AddBumps(canvas, {.noise = {.max_wavelength_m = 0.25F, .min_wavelength_m = 0.02F},
                          .slope = 0.04F,
                          .crest_tint = Splat(0.08F)});
        AddBumps(
            canvas,
            {.noise = {.max_wavelength_m = 0.012F, .min_wavelength_m = 0.002F, .persistence = 0.9F},
             .slope = 0.09F,
             .crest_tint = Splat(0.22F)});
        ScatterClasts(canvas, {.scatter = {.min_width_m = 0.003F,
                                           .max_width_m = 0.014F,
                                           .cover = 0.12F,
                                           .angularity = 0.7F,
                                           .elongation = 1.5F},
                               .height_radii = 0.6F,
                               .tint = Splat(0.9F),
                               .variety = 0.35F});
      });
}

Material Turf(uint32_t seed) {
  Material turf = TilingMaterial(
      {.name = "turf", .size_m = 2.5F, .side = 1024, .headroom = 3, .seed = seed},
      [](Canvas& canvas) {
        // Tints of green: soil has less of it, and straw more red.
        constexpr Vec3 kSoil = {0.95F, 0.55F, 0.7F}, kStraw = {2.6F, 1.8F, 2},
                       kStone = {1.9F, 1.55F, 3};
        AddBumps(
            canvas,
            {.noise = {.max_wavelength_m = 0.03F, .min_wavelength_m = 0.004F, .persistence = 0.9F},
             .slope = 0.12F,
             .crest_tint = Splat(0.4F)});
        canvas.Paint([&](Texel& t, const Canvas::Place&) { t.color = t.color * kSoil; });
        ScatterClasts(canvas, {.scatter = {.min_width_m = 0.008F,
                                           .max_width_m = 0.07F,
                                           .cover = 0.025F,
                                           .angularity = 0.8F,
                                           .elongation = 1.6F},
                               .height_radii = 0.5F,
                               .tint = kStone});
        constexpr float kTuftHeight = 0.03F;  // In metres.
        const Layer tufts = canvas.Fbm(
            {.max_wavelength_m = 0.25F, .min_wavelength_m = 0.05F, .persistence = 0.85F});
        canvas.Draw(
            {.per_square_metre = 11000,
             .length_m = 0.075F,
             .width_m = 0.004F,
             .wander_rad = 0.3F,
             .joints = 2},
            [&](Texel& t, const Canvas::BrushSample& blade) {
              constexpr Vec3 kBladeGreen = {0.85F, 1.05F, 0.7F};
              // In units of `tufts`: where blades set in, and how much that varies.
              constexpr float kGrowthStart = -0.75F, kGrowthEnd = -0.45F, kGrowthSpread = 0.35F;
              // In units of `hue`: where a blade turns to straw, and how a tuft delays that.
              constexpr float kStrawStart = 0.45F, kStrawEnd = 1.1F, kGreenByVigour = 0.4F;
              constexpr float kRootBrightness = 0.6F, kTipBrightening = 0.8F, kToneSpread = 0.3F;
              constexpr float kMeanRootHeight = 0.002F, kTipRise = 0.005F;  // In metres.
              constexpr float kBladeRoughness = 0.75F;
              const float vigour = tufts[blade.index],
                          cover = blade.cover * SmoothStep(kGrowthStart, kGrowthEnd,
                                                           vigour + kGrowthSpread * blade.pick);
              const Vec3 color =
                  Lerp(kBladeGreen, kStraw,
                       SmoothStep(kStrawStart, kStrawEnd, blade.hue - kGreenByVigour * vigour));
              t.color = Lerp(t.color,
                             color * ((1 + kToneSpread * blade.tone) *
                                      (kRootBrightness + kTipBrightening * blade.lean)),
                             cover);
              t.height =
                  Lerp(t.height, kMeanRootHeight * (1 + blade.pick) + kTipRise * blade.lean, cover);
              t.roughness = Lerp(t.roughness, kBladeRoughness, cover);
            });
        canvas.Paint(
            [&](Texel& t, const Canvas::Place& at) { t.height += kTuftHeight * tufts[at.index]; });
        canvas.DarkenCavities({.radius_m = 0.08F, .strength = 0.5F});
      });
  turf.is_vegetation = true;
  return turf;
}

Vec3 TurfColor(Vec3 green, Vec3 p, float scale, uint32_t seed) {
  constexpr Vec3 kDryShade = {0.42F, 0.24F, 0.3F};
  const float dryness = FractalNoise(p / scale, 4, seed);
  return green * (Splat(1) + kDryShade * dryness);
}

}  // namespace lithogen
