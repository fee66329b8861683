#include "core/material/marble.h"

#include "core/base/noise.h"

namespace lithogen {
namespace {

// A generation of veins: sheets that lie side by side. Lengths are in slabs.
struct Veins {
  float spacing;
  float slant;   // From the flow, as a tangent.
  float width;   // The most, in spacings.
  float length;  // Of one swell.
  float depth;   // Of their colour, from 0 to 1.
};
// The older a vein, the more it has swollen, and the further the flow has turned it its own way.
constexpr std::array<Veins, 4> kGenerations = {{{0.23F, 0.05F, 0.075F, 0.5F, 0.95F},
                                                {0.12F, -0.28F, 0.05F, 0.3F, 0.8F},
                                                {0.055F, 0.42F, 0.045F, 0.16F, 0.6F},
                                                {0.03F, -0.85F, 0.05F, 0.07F, 0.4F}}};

// How dark these veins are at a place `along` and `across` the flow.
float Darkness(const Veins& veins, float along, float across, float footprint, uint32_t seed) {
  const float place = (across + veins.slant * along) / veins.spacing;
  float dark = 0;
  for (const int sheet : {Floor(place), Floor(place) + 1}) {
    const uint32_t own = seed + 7919 * static_cast<uint32_t>(sheet);
    const float run = along / veins.length + 0.37F * static_cast<float>(sheet);
    const float swell =
        SmoothStep(-0.35F, 0.8F, Noise(run, own) + 0.35F * Noise(4.3F * run, own + 1));
    const float away = place - static_cast<float>(sheet) - 0.45F * Noise(0.8F * run, own + 2);
    const float half = veins.width * swell * swell, blur = footprint / veins.spacing;
    const float core = SmoothStep(half + blur, 0.2F * half, std::abs(away)) * half / (half + blur);
    // It has bled into the stone on one side more than on the other.
    const float halo = Square(SmoothStep(away > 0 ? 0.5F : 0.12F, 0, std::abs(away)));
    dark += veins.depth * (core + 0.3F * swell * halo);
  }
  return dark;
}

}  // namespace

Marble::Veining Marble::VeiningAt(Vec3 p, float footprint) const {
  constexpr float kStrain = 0.7F;     // Heat and pressure have drawn everything out threefold.
  constexpr float kCrystal = 0.002F;  // In metres.
  const uint32_t seed = params_.seed;
  const Vec3 place = p / params_.size, aside = Perpendicular(params_.flow);
  const Vec3 drawn = place - params_.flow * (kStrain * Dot(place, params_.flow));
  // Folds bend all veins alike, and dissolving under pressure has made them jagged.
  const float fold = FractalNoise(drawn * 3.5F, 3, seed),
              crinkle = FractalNoise(place * 26, 4, seed + 4);
  const Vec3 layers = Normalize(aside + Cross(aside, params_.flow) * 0.8F);
  const float along = Dot(place, params_.flow),
              across = 1.4F * Dot(place, layers) + 0.085F * fold + 0.009F * crinkle;

  Veining veining;
  veining.clouds = FractalNoise(drawn * 9 + layers * (9 * across), 5, seed + 8) + 0.2F * crinkle;
  veining.swell = Noise(drawn * 9, seed + 14);
  uint32_t own = seed + 20;
  for (const Veins& veins : kGenerations)
    veining.veins += Darkness(veins, along, across, 1.4F * footprint / params_.size, own += 3);
  // A wide vein is a bundle of thin ones.
  const float strands = FractalNoise(drawn * 30 + layers * (70 * across), 3, seed + 16);
  veining.veins *= 0.68F + 0.3F * veining.clouds + 0.5F * strands;
  veining.sugar = footprint < kCrystal ? Noise(p / kCrystal, seed + 30) *
                                             SmoothStep(kCrystal, kCrystal / 2, footprint)
                                       : 0;
  return veining;
}

Texel Marble::At(const Veining& veining, const Seepage& seepage) const {
  const Vec3 rust = Lerp(params_.vein, {0.55F, 0.42F, 0.25F}, 0.6F);
  const float swell = SmoothStep(-0.4F, 0.6F, veining.swell);
  const float young = swell * (0.2F * seepage.beside + 0.5F * seepage.haze + 0.3F * seepage.crack) +
                      0.06F * seepage.crack;
  const float dark = 0.42F * SmoothStep(-0.35F, 0.9F, veining.clouds) +
                     veining.veins * (1 + 0.2F * veining.sugar) + 0.6F * young;
  // An impurity absorbs, so the first of it darkens the most.
  const Vec3 clean =
      Max(Lerp(params_.stone, rust, 0.45F * SmoothStep(0, 0.5F, young)), Splat(1e-3F));
  const Vec3 half_way = Lerp(clean, params_.vein, 0.7F);
  const Vec3 color = dark < 0.5F ? Lerp(clean, half_way, Saturate(2 * dark))
                                 : Lerp(half_way, params_.vein, Saturate(2 * dark - 1));
  // A vein is softer than the stone, and takes less of the polish.
  return {Min(color * (1 + 0.035F * veining.sugar), Splat(1)), -2e-5F * seepage.crack,
          0.07F + 0.1F * Saturate(dark) + 0.15F * seepage.crack};
}

}  // namespace lithogen
