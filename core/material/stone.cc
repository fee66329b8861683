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
        const Vec3 mineral = mark.pick > 0.7F ? Splat(0.25F)
                             : mark.pick > 0  ? Vec3{1.35F, 1.28F, 1.2F}
                                              : Vec3{0.92F, 0.94F, 0.97F};
        t.color =
            Lerp(t.color, Lerp(Splat(1), mineral * (1 + 0.15F * mark.tone), contrast), mark.cover);
        t.height = Lerp(t.height, 0.22F * mark.lean, mark.cover);
        t.roughness = Lerp(t.roughness, roughness + 0.2F * mark.hue * contrast, mark.cover);
      });
}

void PaintOld(Canvas& canvas) {
  PaintCrystals(canvas, 0.55F, 0.85F);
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
  PaintCrystals(canvas, 1, 0.6F);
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
  for (const float heading : {0.35F, 1.75F})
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
  const float size = std::clamp(4 * width_, 0.8F, 4.0F);
  const int side = size < 1.5F ? 1024 : 2048;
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
  const float clouds = FractalNoise(p / width_, 3, seed_);
  const Vec3 color =
      kind == kFresh ? fresh_ * (1 + 0.1F * clouds)
                     : old_ * (Splat(1) + Vec3{0.3F, 0.27F, 0.22F} * clouds) * (1 - 0.45F * damp);
  return Min(Max(color, {}), Splat(1));
}

}  // namespace lithogen
