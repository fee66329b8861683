#include "core/material/marble.h"

#include "core/base/noise.h"

namespace lithogen {

Marble::Past Marble::PastAt(Vec3 p, float footprint) const {
  constexpr float kStrain = 0.75F;    // Heat and pressure have drawn everything out fourfold.
  constexpr float kCrystal = 0.002F;  // In metres.
  constexpr int kGenerations = 3;
  const uint32_t seed = recipe_.seed;
  const Vec3 place = p / recipe_.size, across = Perpendicular(recipe_.flow);
  const float fold = FractalNoise(place * 2.2F, 2, seed),
              crinkle = FractalNoise(place * 22, 3, seed + 4);
  const Vec3 q = place - recipe_.flow * (kStrain * Dot(place, recipe_.flow)) +
                 (across + Cross(across, recipe_.flow)) * (0.045F * fold + 0.0045F * crinkle);

  Past past;
  past.clouds = 0.8F * FractalNoise(q * 7, 4, seed + 8) + 0.12F * crinkle;
  past.swell = Noise(q * 9, seed + 14);
  // Each generation of veins lies at a slant to the last, and is finer and more closely spaced.
  float frequency = 3, width = 0.05F;
  for (int generation = 0; generation < kGenerations;
       ++generation, frequency *= 1.9F, width *= 0.8F) {
    const float slant = (generation % 2 == 0 ? 0.22F : -0.4F) * Dot(place, recipe_.flow);
    const Vec3 own = (q + (across + Cross(across, recipe_.flow)) * slant) * frequency + Splat(0.4F);
    const float away = std::abs(Noise(own, seed + 20 + generation));
    const float pinch = SmoothStep(-0.45F, 0.7F,
                                   generation == 1   ? -past.swell
                                   : generation == 0 ? past.swell + 0.4F
                                                     : past.clouds);
    const float half = width * pinch, blur = 2 * frequency * footprint / recipe_.size;
    const float core = SmoothStep(half + blur, 0, away) * half / (half + blur);
    past.veins += (0.5F * core + 0.2F * pinch * SmoothStep(5 * width, 0, away)) /
                  (1 + 0.35F * static_cast<float>(generation));
  }
  past.sugar = footprint < kCrystal
                   ? Noise(p / kCrystal, seed + 30) * SmoothStep(kCrystal, kCrystal / 2, footprint)
                   : 0;
  return past;
}

Texel Marble::At(const Past& past, const Seepage& seepage) const {
  const Vec3 rust = Lerp(recipe_.vein, {0.55F, 0.42F, 0.25F}, 0.6F);
  const float swell = SmoothStep(-0.6F, 0.6F, past.swell);
  const float young = swell * (0.2F * seepage.beside + 0.5F * seepage.haze) + 0.3F * seepage.crack;
  const float dark = 0.42F * SmoothStep(-0.35F, 1.1F, past.clouds) +
                     past.veins * (1 + 0.5F * past.sugar) + 0.7F * young;
  const Vec3 color = Lerp(Lerp(recipe_.stone, rust, 0.45F * SmoothStep(0, 0.5F, young)),
                          recipe_.vein, Saturate(dark));
  // A vein is softer than the stone, and takes less of the polish.
  return {Min(color * (1 + 0.035F * past.sugar), Splat(1)), -2e-5F * seepage.crack,
          0.07F + 0.1F * Saturate(dark) + 0.15F * seepage.crack};
}

}  // namespace lithogen
