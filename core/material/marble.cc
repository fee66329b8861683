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
constexpr std::array<Veins, 4> kGenerations = {{
    {.spacing = 0.23F, .slant = 0.05F, .width = 0.075F, .length = 0.5F, .depth = 0.95F},
    {.spacing = 0.12F, .slant = -0.28F, .width = 0.05F, .length = 0.3F, .depth = 0.8F},
    {.spacing = 0.055F, .slant = 0.42F, .width = 0.045F, .length = 0.16F, .depth = 0.6F},
    {.spacing = 0.03F, .slant = -0.85F, .width = 0.05F, .length = 0.07F, .depth = 0.4F},
}};

// How dark these veins are at a place `along` and `across` the flow.
float Darkness(const Veins& veins, float along, float across, float footprint, uint32_t seed) {
  constexpr float kSheetPhase = 0.37F;                     // From one sheet to the next, in swells.
  constexpr float kSwellStart = -0.35F, kSwellEnd = 0.8F;  // In units of the noise.
  constexpr float kDetailAmplitude = 0.35F, kDetailFrequency = 4.3F;  // Relative to a swell's.
  constexpr float kMeander = 0.45F, kMeanderFrequency = 0.8F;  // In spacings, and cycles per swell.
  constexpr float kSolidCore = 0.2F;                           // A share of a vein's width.
  constexpr float kWideHalo = 0.5F, kNarrowHalo = 0.12F;       // In spacings.
  constexpr float kHaloDarkness = 0.3F;                        // A share of the core's.
  const float place = (across + veins.slant * along) / veins.spacing;
  float dark = 0;
  for (const int sheet : {Floor(place), Floor(place) + 1}) {
    const uint32_t own = seed + 7919 * static_cast<uint32_t>(sheet);
    const float run = along / veins.length + kSheetPhase * static_cast<float>(sheet);
    const float swell =
        SmoothStep(kSwellStart, kSwellEnd,
                   Noise(run, own) + kDetailAmplitude * Noise(kDetailFrequency * run, own + 1));
    const float away =
        place - static_cast<float>(sheet) - kMeander * Noise(kMeanderFrequency * run, own + 2);
    const float half = veins.width * swell * swell, blur = footprint / veins.spacing;
    const float core =
        SmoothStep(half + blur, kSolidCore * half, std::abs(away)) * half / (half + blur);
    // It has bled into the stone on one side more than on the other.
    const float halo = Square(SmoothStep(away > 0 ? kWideHalo : kNarrowHalo, 0, std::abs(away)));
    dark += veins.depth * (core + kHaloDarkness * swell * halo);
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
  constexpr float kFoldFrequency = 3.5F, kCrinkleFrequency = 26;        // In cycles per slab.
  constexpr float kFoldAmplitude = 0.085F, kCrinkleAmplitude = 0.009F;  // In slabs.
  constexpr float kLayerTilt = 0.8F;         // About the flow, as a tangent.
  constexpr float kLayerCompression = 1.4F;  // Scales distances across the layers.
  const float fold = FractalNoise(drawn * kFoldFrequency, 3, seed),
              crinkle = FractalNoise(place * kCrinkleFrequency, 4, seed + 4);
  const Vec3 layers = Normalize(aside + Cross(aside, params_.flow) * kLayerTilt);
  const float along = Dot(place, params_.flow);
  const float across =
      kLayerCompression * Dot(place, layers) + kFoldAmplitude * fold + kCrinkleAmplitude * crinkle;

  // In cycles per slab, with the extra frequency across the layers.
  constexpr float kCloudFrequency = 9, kCloudBanding = 9;
  constexpr float kStrandFrequency = 30, kStrandBanding = 70;
  constexpr float kCloudCrinkle = 0.2F;  // Relative to the clouds' amplitude.
  Veining veining;
  veining.clouds =
      FractalNoise(drawn * kCloudFrequency + layers * (kCloudBanding * across), 5, seed + 8) +
      kCloudCrinkle * crinkle;
  veining.swell = Noise(drawn * kCloudFrequency, seed + 14);
  uint32_t own = seed + 20;
  for (const Veins& veins : kGenerations)
    veining.veins +=
        Darkness(veins, along, across, kLayerCompression * footprint / params_.size, own += 3);
  // A wide vein is a bundle of thin ones.
  constexpr float kMeanDarkness = 0.68F, kDarknessByCloud = 0.3F, kDarknessByStrand = 0.5F;
  const float strands =
      FractalNoise(drawn * kStrandFrequency + layers * (kStrandBanding * across), 3, seed + 16);
  veining.veins *= kMeanDarkness + kDarknessByCloud * veining.clouds + kDarknessByStrand * strands;
  veining.sugar = footprint < kCrystal ? Noise(p / kCrystal, seed + 30) *
                                             SmoothStep(kCrystal, kCrystal / 2, footprint)
                                       : 0;
  return veining;
}

Texel Marble::At(const Veining& veining, const Seepage& seepage) const {
  constexpr Vec3 kRustBrown = {0.55F, 0.42F, 0.25F};
  constexpr float kRustShare = 0.6F;  // The rest is the colour of the veins.
  const Vec3 rust = Lerp(params_.vein, kRustBrown, kRustShare);
  constexpr float kSwellStart = -0.4F, kSwellEnd = 0.6F;
  // The shares of a young crack's stain, and the least that the crack itself shows.
  constexpr float kBesideStain = 0.2F, kHazeStain = 0.5F, kCrackStain = 0.3F,
                  kMinCrackStain = 0.06F;
  const float swell = SmoothStep(kSwellStart, kSwellEnd, veining.swell);
  const float young = swell * (kBesideStain * seepage.beside + kHazeStain * seepage.haze +
                               kCrackStain * seepage.crack) +
                      kMinCrackStain * seepage.crack;
  constexpr float kCloudStart = -0.35F, kCloudEnd = 0.9F;
  constexpr float kCloudDarkness = 0.42F, kYoungDarkness = 0.6F, kVeinSugarContrast = 0.2F;
  const float dark = kCloudDarkness * SmoothStep(kCloudStart, kCloudEnd, veining.clouds) +
                     veining.veins * (1 + kVeinSugarContrast * veining.sugar) +
                     kYoungDarkness * young;
  // An impurity absorbs, so the first of it darkens the most.
  constexpr float kRustOpacity = 0.45F, kHalfWayOpacity = 0.7F;
  const Vec3 clean =
      Max(Lerp(params_.stone, rust, kRustOpacity * SmoothStep(0, 0.5F, young)), Splat(1e-3F));
  const Vec3 half_way = Lerp(clean, params_.vein, kHalfWayOpacity);
  const Vec3 color = dark < 0.5F ? Lerp(clean, half_way, Saturate(2 * dark))
                                 : Lerp(half_way, params_.vein, Saturate(2 * dark - 1));
  // A vein is softer than the stone, and takes less of the polish.
  constexpr float kPolishedRoughness = 0.07F, kVeinRoughening = 0.1F, kCrackRoughening = 0.15F;
  constexpr float kSugarContrast = 0.035F;
  constexpr float kCrackDepth = 2e-5F;  // In metres.
  return {Min(color * (1 + kSugarContrast * veining.sugar), Splat(1)), -kCrackDepth * seepage.crack,
          kPolishedRoughness + kVeinRoughening * Saturate(dark) + kCrackRoughening * seepage.crack};
}

}  // namespace lithogen
