#include "core/material/basalt.h"

#include "core/base/noise.h"
#include "core/material/features.h"
#include "core/material/tiling_material.h"

namespace lithogen {
namespace {

constexpr float kHeadroom = 4;  // Lichen is this much brighter than the rock, at most.
constexpr float kPlenty = 0.62F, kLichenCover = 0.24F;  // The one gives the other.
constexpr float kCreviceShade = 0.3F;
constexpr float kFacesInRepeat = 2.6F, kWideColumn = 0.55F;
constexpr float kLargeRepeat = 2.7F;  // In metres. From here on, a texture has twice the side.

void PaintRock(Canvas& canvas) {
  SetRoughness(canvas, {.mean = 0.68F, .spread = 0.14F, .grain_m = 0.01F});
  AddBumps(canvas, {.noise = {.max_wavelength_m = 0.12F, .min_wavelength_m = 0.01F},
                    .slope = 0.035F,
                    .crest_tint = {0.2F, 0.17F, 0.12F}});
  AddFlakes(canvas,
            {.noise = {.max_wavelength_m = 0.16F, .min_wavelength_m = 0.004F, .persistence = 0.6F},
             .thickness_m = 0.0014F,
             .shade = {0.2F, 0.17F, 0.13F}});
  AddChips(canvas, {.min_width_m = 0.015F,
                    .max_width_m = 0.12F,
                    .cover = 0.16F,
                    .slope = 0.16F,
                    .shade = Splat(0.2F)});
  // Weather etches the glass from between the crystals, and turns the iron to a brown rind.
  AddBumps(canvas,
           {.noise = {.max_wavelength_m = 0.008F, .min_wavelength_m = 0.001F, .persistence = 0.85F},
            .slope = 0.085F,
            .crest_tint = Splat(0.42F)});
  AddStains(canvas,
            {.noise = {.max_wavelength_m = 0.2F, .min_wavelength_m = 0.002F, .persistence = 0.8F},
             .cover = 0.3F,
             .tint = {1.42F, 1.25F, 1.0F},
             .softness = 0.22F});
  // Gas left vesicles, in swarms.
  const Layer swarms = canvas.Fbm({.max_wavelength_m = 0.15F, .min_wavelength_m = 0.04F});
  AddPits(canvas, {.scatter = {.min_width_m = 0.001F,
                               .max_width_m = 0.005F,
                               .cover = 0.075F,
                               .angularity = 0.3F,
                               .elongation = 1.6F,
                               .mask = &swarms,
                               .threshold = -0.45F},
                   .depth_radii = 0.8F,
                   .darkness = 0.6F});
  AddPits(canvas, {.scatter = {.min_width_m = 0.006F,
                               .max_width_m = 0.016F,
                               .cover = 0.006F,
                               .angularity = 0.5F,
                               .elongation = 1.7F,
                               .mask = &swarms,
                               .threshold = -0.2F},
                   .depth_radii = 0.5F,
                   .darkness = 0.45F});
  AddCracks(canvas, {.strokes = {.per_square_metre = 3,
                                 .length_m = 0.35F,
                                 .width_m = 0.0012F,
                                 .wander_rad = 0.3F},
                     .darkness = 0.7F});
}

// A crack advances in steps. Each leaves a band that starts smooth, ends in hackles, and leans a
// little from the last.
void PaintStriae(Canvas& canvas, float width, float strength) {
  // Shares of a band: where its hackles start and fade, and the two flanks of its ridge.
  constexpr float kHackleStart = 0.35F, kHackleFade = 0.9F, kRise = 0.85F, kFall = 0.15F;
  constexpr float kWaver = 0.3F, kRidgeHeight = 0.11F, kHackleHeight = 0.04F;  // In bands.
  constexpr float kRidgeHeightSpread = 0.8F, kRidgeContrast = 0.25F, kHackleContrast = 0.2F;
  const float count = std::max(std::round(canvas.size() / width), 2.0F);
  const Layer waver = canvas.Fbm({.max_wavelength_m = 6 * width,
                                  .min_wavelength_m = width / 8,
                                  .stretch = 0.5F,
                                  .persistence = 0.5F});
  const Layer hackles = canvas.Fbm({.max_wavelength_m = width / 6,
                                    .min_wavelength_m = width / 24,
                                    .stretch = 4,
                                    .persistence = 0.7F});
  const uint32_t seed = canvas.NextRandom().Seed();
  canvas.Paint([&](Texel& t, const Canvas::Place& at) {
    const float place = at.v / canvas.size() * count + kWaver * waver[at.index] + count;
    const float band = static_cast<float>(Floor(place)), share = place - band;
    const float lean = Noise(band - count * static_cast<float>(Floor(band / count)), seed);
    const float rough = SmoothStep(kHackleStart, kRise, share) * SmoothStep(1, kHackleFade, share);
    const float ridge = Smaller(share / kRise, (1 - share) / kFall);
    t.height += strength * width *
                (kRidgeHeight * ridge * (1 + kRidgeHeightSpread * lean) +
                 kHackleHeight * rough * hackles[at.index]);
    t.color = t.color * (1 + strength * (kRidgeContrast * (ridge - 0.5F) +
                                         kHackleContrast * rough * hackles[at.index]));
  });
}

void PaintWall(Canvas& canvas, const Basalt::Params& params) {
  PaintRock(canvas);
  PaintStriae(canvas, params.stria_width, params.striae);
  AddStains(canvas, {.noise = {.max_wavelength_m = 0.06F,
                               .min_wavelength_m = 0.004F,
                               .stretch = 10,
                               .persistence = 0.75F},
                     .cover = 0.25F,
                     .tint = {0.66F, 0.68F, 0.72F},
                     .softness = 0.3F});
  // A wider column sheds wider slabs, and gathers wider streaks.
  const float d = canvas.size() / kFacesInRepeat;
  if (d < kWideColumn) return;
  constexpr float kCrackDensity = 1.5F;  // Per square diameter.
  constexpr float kCrackLength = 0.8F;   // In diameters.
  AddChips(canvas, {.min_width_m = d / 12,
                    .max_width_m = d / 2,
                    .cover = 0.2F,
                    .slope = 0.13F,
                    .shade = {0.3F, 0.27F, 0.22F}});
  AddCracks(canvas, {.strokes = {.per_square_metre = kCrackDensity / (d * d),
                                 .length_m = kCrackLength * d,
                                 .width_m = d / 110,
                                 .wander_rad = 0.25F,
                                 .spread_rad = 0.3F},
                     .darkness = 0.7F});
  AddStains(canvas, {.noise = {.max_wavelength_m = d / 4,
                               .min_wavelength_m = d / 60,
                               .stretch = 7,
                               .persistence = 0.75F},
                     .cover = 0.3F,
                     .tint = {0.66F, 0.64F, 0.62F},
                     .softness = 0.25F});
  AddStains(canvas, {.noise = {.max_wavelength_m = d / 4,
                               .min_wavelength_m = d / 150,
                               .stretch = 2,
                               .persistence = 0.85F},
                     .cover = 0.2F,
                     .tint = {1.25F, 1.3F, 0.95F},
                     .softness = 0.15F});
}

// A black film of tar lichen, which the sea keeps wet, and barnacles.
void PaintTidal(Canvas& canvas) {
  PaintRock(canvas);
  SetRoughness(canvas, {.mean = 0.36F, .spread = 0.16F, .grain_m = 0.012F});
  AddStains(canvas,
            {.noise = {.max_wavelength_m = 0.14F, .min_wavelength_m = 0.003F, .persistence = 0.8F},
             .cover = 0.3F,
             .tint = {1.15F, 1.3F, 0.6F},
             .softness = 0.15F});
  const Layer beds = canvas.Fbm({.max_wavelength_m = 0.2F, .min_wavelength_m = 0.03F});
  canvas.Scatter(
      {.min_width_m = 0.003F,
       .max_width_m = 0.009F,
       .cover = 0.25F,
       .angularity = 0.3F,
       .elongation = 1.2F,
       .mask = &beds,
       .threshold = 0.15F},
      [](Texel& t, const Canvas::BrushSample& mark) {
        constexpr Vec3 kShellWhite = {4.2F, 3.8F, 3};
        constexpr float kCraterStart = 0.55F, kCraterEnd = 0.75F;  // In radii, from the outline.
        constexpr float kToneSpread = 0.3F, kCraterDarkness = 0.8F, kShellRoughness = 0.8F;
        const float crater = SmoothStep(kCraterStart, kCraterEnd, mark.inside / mark.radius);
        t.height += Larger(mark.inside, 0) * (1 - crater);
        t.color = Lerp(t.color,
                       kShellWhite * (1 + kToneSpread * mark.tone) * (1 - kCraterDarkness * crater),
                       mark.cover);
        t.roughness = Lerp(t.roughness, kShellRoughness, mark.cover);
      });
}

}  // namespace

Basalt::Basalt(const Params& params, MaterialSet& surface) : params_(params) {
  // Each face shows another part of the repeat.
  constexpr float kMinRepeat = 1.0F, kMaxRepeat = 12.0F;  // In metres.
  const float size = std::clamp(kFacesInRepeat * params.diameter, kMinRepeat, kMaxRepeat);
  const auto add = [&](const std::string& name, auto paint) {
    return surface.Add(TilingMaterial({.name = name,
                                       .size_m = size,
                                       .side = size < kLargeRepeat ? 1024 : 2048,
                                       .headroom = kHeadroom,
                                       .seed = params.seed,
                                       .variant_of = name.substr(0, name.find("_lichen"))},
                                      paint));
  };
  constexpr float kMeanWeathering = 0.4F;
  constexpr float kMinTint = 0.02F, kMaxTintHeadrooms = 1.6F;        // Of lichen over the rock.
  constexpr float kStrayBrightness = 0.6F, kStrayAbundance = -0.6F;  // On a bare wall.
  constexpr float kWallBrightness = 0.8F, kWallAbundance = 0.55F;    // Shares of those on an end.
  const Vec3 rock = Max(Lerp(params.fresh, params.weathered, kMeanWeathering), Splat(1e-3F));
  const Vec3 ratio = params.lichen / rock + Splat(kMinTint);
  const Vec3 lichen = ratio * std::min(1.0F, kMaxTintHeadrooms * kHeadroom / MaxComponent(ratio));
  walls_[kBare] = add("basalt_wall", [=](Canvas& canvas) {
    PaintWall(canvas, params);
    AddLichen(canvas, {.tint = lichen * kStrayBrightness, .abundance = kStrayAbundance});
  });
  walls_[kLichen] = add("basalt_wall_lichen", [=](Canvas& canvas) {
    PaintWall(canvas, params);
    AddLichen(canvas, {.tint = lichen * kWallBrightness, .abundance = kWallAbundance * kPlenty});
  });
  ends_[kBare] = add("basalt", PaintRock);
  ends_[kLichen] = add("basalt_lichen", [=](Canvas& canvas) {
    PaintRock(canvas);
    AddLichen(canvas, {.tint = lichen, .abundance = kPlenty});
  });
  walls_[kTidal] = ends_[kTidal] = add("basalt_tidal", PaintTidal);
}

float Basalt::Lichen(Vec3 p, float upward, float tone) const {
  // It wants light and rain, and cannot stand the sea.
  constexpr float kDryStart = 1.3F, kDryEnd = 1.8F;      // In heights of the tide.
  constexpr float kRegionWidth = 7, kPatchWidth = 0.8F;  // In columns.
  constexpr float kFavourByPatch = 0.45F, kFavourByUpward = 0.7F, kFavourByTone = 0.2F;
  constexpr float kGrowthStart = 0.22F, kGrowthEnd = 0.42F;  // Of `favour`.
  const float dry =
      params_.tide_height > 0 ? SmoothStep(kDryStart, kDryEnd, p.y / params_.tide_height) : 1;
  const float favour =
      Noise(p / (kRegionWidth * params_.diameter), params_.seed + 3) +
      kFavourByPatch * Noise(p / (kPatchWidth * params_.diameter), params_.seed + 10) +
      kFavourByUpward * upward + kFavourByTone * tone;
  return dry * SmoothStep(kGrowthStart, kGrowthEnd, favour);
}

float Basalt::Tidal(Vec3 p) const {
  constexpr float kMeanLevel = 1.05F, kLevelSpread = 0.22F;   // In heights of the tide.
  constexpr float kFringeTop = 1.25F, kFringeBottom = 0.85F;  // Times the level.
  if (p.y >= 2 * params_.tide_height) return 0;
  const float level =
      params_.tide_height *
      (kMeanLevel + kLevelSpread * FractalNoise(p / (3 * params_.diameter), 3, params_.seed + 9));
  return SmoothStep(kFringeTop * level, kFringeBottom * level, p.y);
}

Vec3 Basalt::Color(const ShadingPoint& point) const {
  constexpr float kCreviceExposure = 0.3F, kOpenExposure = 0.9F;
  constexpr float kTidalBrightness = 0.42F;
  const Vec3 p = point.position / params_.diameter;
  Vec3 color = params_.fresh;
  if (point.exposure > kCreviceExposure) {
    // Rain runs down the walls, across joints and all, and keeps dark the lines that it takes.
    // Frequencies are in cycles per column.
    constexpr Vec3 kStreakFrequency = {2, 0.12F, 2}, kPatchFrequency = {0.2F, 0.12F, 0.2F};
    constexpr float kDetailFrequency = 1.7F, kDetailAmplitude = 0.4F;
    const float streaks = FractalNoise(p * kStreakFrequency, 2, params_.seed) * (1 - point.upward);
    const float patches = Noise(p * kPatchFrequency, params_.seed + 2) +
                          kDetailAmplitude * Noise(p * kDetailFrequency, params_.seed + 4);
    constexpr float kWearByWeathering = 0.75F, kWearByUpward = 0.12F, kWearByPatch = 0.3F,
                    kWearByStreak = 0.25F, kWearByTone = 0.07F;
    const float worn = kWearByWeathering * point.weathering + kWearByUpward * point.upward +
                       kWearByPatch * patches + kWearByStreak * streaks + kWearByTone * point.tone;
    constexpr float kStreakStart = -0.05F, kStreakEnd = -0.5F;  // In units of the noise.
    constexpr float kStreakDarkness = 0.5F, kToneSpread = 0.12F;
    color = Lerp(color, params_.weathered, Saturate(worn)) *
            (1 - kStreakDarkness * SmoothStep(kStreakStart, kStreakEnd, streaks)) *
            (1 + kToneSpread * point.tone);
    if (point.growth == kLichen) {
      constexpr float kDesaturation = 0.6F;
      constexpr float kWallCover = 0.35F;  // A share of that on a top.
      const Vec3 crust = Lerp(params_.lichen, Splat(params_.lichen.y), kDesaturation);
      color = Lerp(color, crust, kLichenCover * Lerp(kWallCover, 1.0F, point.upward));
    }
    constexpr float kStriaContrast = 0.09F, kPuddleDarkness = 0.4F;
    color = color * ((1 + kStriaContrast * point.stria * (1 - point.upward)) *
                     (1 - kPuddleDarkness * point.puddled));
  }
  return Lerp(color, params_.fresh * kTidalBrightness, Tidal(point.position)) *
         Lerp(kCreviceShade, 1.0F, SmoothStep(kCreviceExposure, kOpenExposure, point.exposure));
}

Vec3 Basalt::RubbleColor(Vec3 p) const {
  constexpr float kMottleWidth = 1.1F;  // In columns.
  constexpr float kMeanWear = 0.55F, kWearByMottle = 0.3F;
  constexpr float kDryBrightness = 0.75F, kTidalBrightness = 0.5F;
  const float mottle = FractalNoise(p / (kMottleWidth * params_.diameter), 3, params_.seed + 5);
  return Lerp(Lerp(params_.fresh, params_.weathered, Saturate(kMeanWear + kWearByMottle * mottle)) *
                  kDryBrightness,
              params_.fresh * kTidalBrightness, Tidal(p));
}

}  // namespace lithogen
