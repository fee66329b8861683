#include "core/material/coatings.h"

#include "core/material/features.h"
#include "core/material/tiling_material.h"

namespace lithogen {
namespace {

void PaintMoss(Canvas& canvas) {
  SetRoughness(canvas, {.mean = 0.95F, .spread = 0.04F, .grain_m = 0.005F});
  ScatterClasts(canvas, {.scatter = {.min_width_m = 0.03F, .max_width_m = 0.14F, .cover = 0.7F},
                         .height_radii = 0.45F,
                         .variety = 0.22F,
                         .roughness = 0.95F});
  AddStains(canvas,
            {.noise = {.max_wavelength_m = 0.3F, .min_wavelength_m = 0.01F, .persistence = 0.8F},
             .cover = 0.3F,
             .tint = {1.5F, 0.95F, 0.8F},
             .softness = 0.35F});
  AddBumps(canvas,
           {.noise = {.max_wavelength_m = 0.02F, .min_wavelength_m = 0.003F, .persistence = 0.9F},
            .slope = 0.22F,
            .crest_tint = {0.6F, 0.55F, 0.3F}});
  canvas.DarkenCavities({.radius_m = 0.03F, .strength = 0.5F});
}

void PaintDust(Canvas& canvas) {
  SetRoughness(canvas, {.mean = 0.97F, .spread = 0.03F, .grain_m = 0.005F});
  AddBumps(canvas,
           {.noise = {.max_wavelength_m = 0.4F, .min_wavelength_m = 0.003F, .persistence = 0.8F},
            .slope = 0.03F,
            .crest_tint = Splat(0.14F)});
  ScatterClasts(
      canvas,
      {.scatter = {.min_width_m = 0.004F, .max_width_m = 0.03F, .cover = 0.04F, .angularity = 0.9F},
       .tint = Splat(0.75F)});
}

}  // namespace

Material Moss(uint32_t seed) {
  Material moss = TilingMaterial(
      {.name = "moss", .size_m = 1.6F, .side = 1024, .headroom = 2.6F, .seed = seed}, PaintMoss);
  moss.is_vegetation = true;
  return moss;
}

Material Dust(uint32_t seed) {
  return TilingMaterial(
      {.name = "dust", .size_m = 2.2F, .side = 1024, .headroom = 1.6F, .seed = seed}, PaintDust);
}

}  // namespace lithogen
