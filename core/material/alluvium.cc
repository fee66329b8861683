#include "core/material/alluvium.h"

#include <utility>

#include "core/base/noise.h"
#include "core/material/features.h"
#include "core/material/stone.h"
#include "core/material/tiling_material.h"

namespace lithogen {
namespace {

// Wentworth's classes, in metres.
constexpr float kMinCobble = 0.064F, kMinPebble = 0.008F;
constexpr Vec3 kSilt = {1.3F, 1.24F, 1.14F}, kVarnish = {0.8F, 0.76F, 0.74F};
// The materials. The material bindings are in the same order, but cobbles and gravel come once for
// each heading.
enum Kind : uint32_t { kOutcrop, kPlaya, kSand, kCobbles, kGravel, kRiver };
constexpr float kShore =
    0.03F;                    // The fraction of a playa's depth at which its mud hides the ground.
constexpr int kHeadings = 8;  // In half a turn. Bars lie along the nearest.

// Bushes of 0.4 to 1.6 m, over about the share `cover`, where `where` is positive.
void GrowScrub(Canvas& canvas, Vec3 plants, float cover, const Layer& where) {
  constexpr float kDefaultAlbedo = 0.2F;  // Of the ground, which a material multiplies.
  const Layer twigs =
      canvas.Fbm({.max_wavelength_m = 0.22F, .min_wavelength_m = 0.03F, .persistence = 0.85F});
  canvas.Scatter({.min_width_m = 0.25F,
                  .max_width_m = 0.9F,
                  .cover = cover / 2,
                  .angularity = 0.3F,
                  .elongation = 1.3F,
                  .mask = &where,
                  .threshold = -0.3F},
                 [&](Texel& t, const Canvas::BrushSample& bush) {
                   constexpr float kOverhang = 0.1F, kFray = 0.2F, kLeafInset = 0.2F,
                                   kLeafEdge = 0.15F;  // In radii.
                   const float twig = twigs[bush.index],
                               within = Saturate(bush.inside / bush.radius + kOverhang);
                   const float leaf = SmoothStep(0, kLeafEdge, within + kFray * twig - kLeafInset);
                   // Some are dead and grey. All are pale at the crown, and dark between the twigs.
                   constexpr float kDeadThreshold = 0.3F;  // Of `pick`.
                   constexpr float kDeadBrightness = 1.5F;
                   constexpr Vec3 kSageTint = {1.05F, 0.92F, 1.4F};
                   constexpr float kRedSpread = 0.2F, kToneSpread = 0.2F, kTwigContrast = 0.3F;
                   constexpr float kRimBrightness = 0.35F, kCrownBrightening = 0.9F;
                   constexpr float kShadowDarkness = 0.7F;
                   constexpr float kShadowRamp = 2.5F;   // Per radius.
                   constexpr float kBushHeight = 0.12F;  // In radii.
                   const Vec3 own = bush.pick > kDeadThreshold
                                        ? Splat(kDeadBrightness * plants.y)
                                        : plants * Vec3{kSageTint.x + kRedSpread * bush.hue,
                                                        kSageTint.y, kSageTint.z};
                   const Vec3 color = own * ((kRimBrightness + kCrownBrightening * within +
                                              kToneSpread * bush.tone + kTwigContrast * twig) /
                                             kDefaultAlbedo);
                   t.color = Lerp(t.color * (1 - kShadowDarkness * Saturate(kShadowRamp * within)),
                                  Max(color, {}), leaf);
                   t.height += leaf * bush.radius * kBushHeight * std::sqrt(within);
                 });
}

void PaintMatrix(Canvas& canvas, Vec3 tint) {
  AddBumps(canvas,
           {.noise = {.max_wavelength_m = 0.03F, .min_wavelength_m = 0.003F, .persistence = 0.9F},
            .slope = 0.085F,
            .crest_tint = Splat(0.3F)});
  canvas.Paint([&](Texel& t, const Canvas::Place&) { t.color = t.color * tint; });
}

// Floods sort their load into long bars of coarse stones, which darken. Threads of sand part and
// join between them, under cut banks where the bushes find water. All run along v.
void PaintBars(Canvas& canvas, float largest, Vec3 plants) {
  constexpr float kBank = 0.16F, kBarLength = 3;  // In metres, and in widths.
  constexpr Vec3 kThread = {1.14F, 1.12F, 1.08F};
  // In units of `courses`: the half width of a thread, where its bank rises, and how far inland of
  // it the bushes stand.
  constexpr float kThreadHalfWidth = 0.13F, kBankStart = 0.09F, kBankEnd = 0.17F,
                  kScrubSetback = 0.04F;
  // In units of `bars`: the mean on a bar, and where the varnish sets in.
  constexpr float kBarMean = 0.25F, kVarnishStart = -0.9F, kVarnishEnd = 0.3F;
  constexpr float kBarGradient = 14, kScrubFalloff = 4;  // For each unit of `courses`.
  constexpr float kLargestBoulder = 1.7F;                // Times `largest`.
  constexpr float kScrubCover = 0.1F;
  const float size = canvas.size();
  const Layer courses = canvas.Fbm({.max_wavelength_m = size / 3,
                                    .min_wavelength_m = size / 300,
                                    .stretch = kBarLength,
                                    .persistence = 0.47F}),
              sorting = canvas.Fbm({.max_wavelength_m = size / 12,
                                    .min_wavelength_m = size / 100,
                                    .stretch = 2,
                                    .persistence = 0.7F});
  Layer bars(courses.size()), banks = bars;
  canvas.Paint([&](Texel&, const Canvas::Place& at) {
    const float inland = std::abs(courses[at.index]) - kThreadHalfWidth;
    bars[at.index] = Smaller(kBarGradient * inland, kBarMean + sorting[at.index]);
    banks[at.index] = 0.5F - kScrubFalloff * std::abs(inland - kScrubSetback);
  });
  PaintMatrix(canvas, kSilt);
  canvas.Paint([&](Texel& t, const Canvas::Place& at) {
    t.color =
        t.color * Lerp(kThread, kVarnish, SmoothStep(kVarnishStart, kVarnishEnd, bars[at.index]));
  });
  ScatterClasts(canvas, {.scatter = {.min_width_m = largest / 30,
                                     .max_width_m = largest / 8,
                                     .cover = 0.2F,
                                     .angularity = 0.7F,
                                     .elongation = 1.6F},
                         .height_radii = 0.55F,
                         .tint = Splat(1.1F),
                         .variety = 0.36F});
  ScatterClasts(canvas, {.scatter = {.min_width_m = largest / 8,
                                     .max_width_m = largest / 2,
                                     .cover = 0.5F,
                                     .angularity = 0.65F,
                                     .elongation = 1.6F,
                                     .mask = &bars,
                                     .threshold = -0.55F},
                         .height_radii = 0.6F,
                         .tint = kVarnish,
                         .variety = 0.5F});
  ScatterClasts(canvas, {.scatter = {.min_width_m = largest / 2,
                                     .max_width_m = kLargestBoulder * largest,
                                     .cover = 0.06F,
                                     .angularity = 0.8F,
                                     .elongation = 1.5F,
                                     .mask = &bars,
                                     .threshold = -0.4F},
                         .height_radii = 0.7F,
                         .tint = Splat(1),
                         .variety = 0.45F});
  canvas.Paint([&](Texel& t, const Canvas::Place& at) {
    t.height += kBank * SmoothStep(kBankStart, kBankEnd, std::abs(courses[at.index]));
  });
  canvas.DarkenCavities({.radius_m = largest, .strength = 0.55F});
  GrowScrub(canvas, plants, kScrubCover, banks);
}

// Salt blooms on the mud, and heaves into ridges where its crust has cracked.
void PaintPlaya(Canvas& canvas) {
  PaintMatrix(canvas, Splat(1));
  AddStains(canvas, {.noise = {.max_wavelength_m = canvas.size() / 7,
                               .min_wavelength_m = 0.05F,
                               .persistence = 0.75F},
                     .cover = 0.45F,
                     .tint = {1.14F, 1.17F, 1.22F},
                     .softness = 0.3F});
  AddCracks(canvas, {.strokes = {.per_square_metre = 9,
                                 .length_m = 0.7F,
                                 .width_m = 0.02F,
                                 .wander_rad = 0.5F,
                                 .joints = 6},
                     .darkness = 0.45F});
  canvas.Draw({.per_square_metre = 0.35F, .length_m = 4, .width_m = 0.12F, .wander_rad = 0.35F},
              [](Texel& t, const Canvas::BrushSample& ridge) {
                constexpr float kRidgeSlope = 0.6F;  // Rise over run.
                constexpr Vec3 kSaltWhite = {1.1F, 1.12F, 1.16F};
                t.height += kRidgeSlope * ridge.inside * ridge.cover;
                t.color = Lerp(t.color, kSaltWhite, ridge.cover);
              });
}

// The wind ripples it in places, and leaves a lag of granules.
void PaintSand(Canvas& canvas, Vec3 plants) {
  constexpr float kRipple = 0.11F;
  constexpr float kRippleHeight = 0.008F;                   // In metres.
  constexpr float kRippleWander = 1.6F, kCrest = 0.7F;      // In ripples.
  constexpr float kRippleStart = 0.2F, kRippleEnd = -0.5F;  // Of `drifts`.
  constexpr float kRippleContrast = 0.12F, kScrubCover = 0.07F;
  PaintMatrix(canvas, Splat(1));
  const Layer phase = canvas.Fbm({.max_wavelength_m = 0.8F,
                                  .min_wavelength_m = 0.1F,
                                  .stretch = 0.5F,
                                  .persistence = 0.45F}),
              drifts = canvas.Fbm({.max_wavelength_m = 1, .min_wavelength_m = 0.25F});
  const float count = std::round(canvas.size() / kRipple);
  canvas.Paint([&](Texel& t, const Canvas::Place& at) {
    const float place = at.v / canvas.size() * count + kRippleWander * phase[at.index] + 8,
                share = place - static_cast<float>(Floor(place));
    const float ripple = (SmoothStep(0, kCrest, share) * SmoothStep(1, kCrest, share) - 0.5F) *
                         SmoothStep(kRippleStart, kRippleEnd, drifts[at.index]);
    t.height += kRippleHeight * ripple;
    t.color = t.color * (1 + kRippleContrast * ripple);
  });
  AddCracks(canvas, {.strokes = {.per_square_metre = 14,
                                 .length_m = 0.3F,
                                 .width_m = 0.005F,
                                 .wander_rad = 0.6F,
                                 .joints = 6},
                     .darkness = 0.25F});
  ScatterClasts(canvas, {.scatter = {.min_width_m = 0.008F,
                                     .max_width_m = 0.04F,
                                     .cover = 0.22F,
                                     .angularity = 0.7F,
                                     .elongation = 1.5F,
                                     .mask = &drifts,
                                     .threshold = -0.6F},
                         .height_radii = 0.55F,
                         .tint = Splat(0.72F),
                         .variety = 0.4F});
  ScatterClasts(canvas, {.scatter = {.min_width_m = 0.04F,
                                     .max_width_m = 0.1F,
                                     .cover = 0.008F,
                                     .angularity = 0.7F,
                                     .elongation = 1.5F},
                         .height_radii = 0.55F,
                         .tint = Splat(0.7F),
                         .variety = 0.4F});
  // Sheet floods sweep the lag into strips.
  const Layer strips = canvas.Fbm(
      {.max_wavelength_m = 3, .min_wavelength_m = 0.05F, .stretch = 2, .persistence = 0.65F});
  ScatterClasts(canvas, {.scatter = {.min_width_m = 0.02F,
                                     .max_width_m = 0.09F,
                                     .cover = 0.4F,
                                     .angularity = 0.7F,
                                     .elongation = 1.5F,
                                     .mask = &strips,
                                     .threshold = -0.05F},
                         .height_radii = 0.55F,
                         .tint = Splat(0.62F),
                         .variety = 0.5F});
  GrowScrub(canvas, plants, kScrubCover, strips);
}

void PaintRiver(Canvas& canvas) {
  SetRoughness(canvas, {.mean = 0.08F, .spread = 0.03F, .grain_m = 0.5F});
  AddBumps(canvas, {.noise = {.max_wavelength_m = 1, .min_wavelength_m = 0.12F},
                    .slope = 0.03F,
                    .crest_tint = Splat(0.3F)});
}

void PaintOutcrop(Canvas& canvas, Vec3 plants) {
  constexpr float kScrubCover = 0.02F;
  PaintCrag(canvas);
  const Layer pockets =
      canvas.Fbm({.max_wavelength_m = canvas.size() / 8, .min_wavelength_m = canvas.size() / 40});
  std::vector<float> rock(pockets.size());
  canvas.Paint(
      [&](Texel& t, const Canvas::Place& at) { rock[at.index] = std::exchange(t.height, 0); });
  ScatterClasts(canvas, {.scatter = {.min_width_m = 0.04F,
                                     .max_width_m = 0.6F,
                                     .cover = 0.35F,
                                     .angularity = 1,
                                     .elongation = 1.7F,
                                     .mask = &pockets,
                                     .threshold = -0.15F},
                         .height_radii = 0.6F,
                         .tint = Splat(1.1F),
                         .variety = 0.3F});
  canvas.Paint([&](Texel& t, const Canvas::Place& at) { t.height += rock[at.index]; });
  canvas.DarkenCavities({.radius_m = 0.3F, .strength = 0.5F});
  GrowScrub(canvas, plants, kScrubCover, pockets);
}

}  // namespace

MaterialSet Alluvium::MakeMaterials() const {
  constexpr float kHeadroom = 2;
  constexpr float kLargestOnCobbles = 0.55F, kLargestOnGravel = 0.25F;  // Stones, in metres.
  const Vec3 plants = plants_;
  MaterialSet surface = {
      {TilingMaterial(
           {.name = "range_rock", .size_m = 32, .side = 2048, .headroom = kHeadroom, .seed = seed_},
           [=](Canvas& c) { PaintOutcrop(c, plants); }),
       TilingMaterial(
           {.name = "playa", .size_m = 16, .side = 1024, .headroom = kHeadroom, .seed = seed_},
           PaintPlaya),
       TilingMaterial(
           {.name = "sand", .size_m = 16, .side = 2048, .headroom = kHeadroom, .seed = seed_},
           [=](Canvas& c) { PaintSand(c, plants); }),
       TilingMaterial(
           {.name = "cobbles", .size_m = 24, .side = 2048, .headroom = kHeadroom, .seed = seed_},
           [=](Canvas& c) { PaintBars(c, kLargestOnCobbles, plants); }),
       TilingMaterial(
           {.name = "gravel", .size_m = 20, .side = 2048, .headroom = kHeadroom, .seed = seed_},
           [=](Canvas& c) { PaintBars(c, kLargestOnGravel, plants); }),
       TilingMaterial(
           {.name = "river", .size_m = 8, .side = 256, .headroom = kHeadroom, .seed = seed_},
           PaintRiver)},
      {{kOutcrop, kOutcrop}, {kOutcrop, kPlaya}, {kOutcrop, kSand}},
      1};
  for (int heading = 0; heading < kHeadings; ++heading) {
    const Vec3 front = Compass(180 - 180.0F * static_cast<float>(heading) / kHeadings);
    for (const Kind kind : {kCobbles, kGravel})
      surface.Add(MaterialBinding{kind, kind, Cross(kUp, front), kUp, front});
  }
  surface.Add(MaterialBinding{kRiver, kRiver});
  return surface;
}

MaterialBlend Alluvium::Shade(const ShadingPoint& point) const {
  constexpr float kMinBareSlope = 0.3F;  // Gentler rock lies under its own rubble.
  const auto over = [](float value, float threshold) {
    constexpr float kWidth = 0.25F;  // Of a transition, as a fraction of its threshold.
    return SmoothStep((1 - kWidth) * threshold, (1 + kWidth) * threshold, value);
  };
  constexpr float kPatchWidth = 1.7F;    // In cells.
  constexpr float kThreadFining = 0.8F;  // The share of its size that a grain lacks in a thread.
  const float variation = Noise(point.position / (kPatchWidth * cell_), seed_ + 7);
  const float size = point.grain_size * (1 + 0.5F * variation) * (1 - kThreadFining * point.thread);
  // Patches that lie a little askew break up the repeats.
  constexpr float kSkew = 2.5F, kBlendStart = 0.35F, kBlendEnd = 0.65F;  // In headings.
  const float turn = std::atan2(point.downhill.x, point.downhill.z) / kPi * kHeadings +
                     kSkew * variation + 2 * kHeadings;
  const Vec3 color = Color(point);
  const auto stones = [&](uint32_t first) {
    const int heading = Floor(turn);
    return MaterialBlend{
        {first + 2 * (heading % kHeadings), first + 2 * ((heading + 1) % kHeadings)},
        {color, color},
        SmoothStep(kBlendStart, kBlendEnd, turn - static_cast<float>(heading))};
  };
  const MaterialBlend loose =
      Mix(MaterialBlend::Of(kSand, color),
          Mix(stones(kGravel), stones(kCobbles), over(size, kMinCobble)), over(size, kMinPebble));
  constexpr float kCoverSpread = 0.2F, kSlopeSpread = 0.4F;  // The second is relative.
  const float bare = (1 - over(point.cover + kCoverSpread * variation, 0.5F)) *
                     over(point.slope * (1 + kSlopeSpread * variation), kMinBareSlope);
  const MaterialBlend land = Mix(Mix(loose, MaterialBlend::Of(kOutcrop, color), bare),
                                 MaterialBlend::Of(kPlaya, color), over(point.playa, kShore));
  constexpr Vec3 kWater = {0.085F, 0.085F, 0.055F};  // It carries silt.
  constexpr float kMinRiver = 0.72F;  // Of `stream`, in a thread. Less only damps its bed.
  constexpr float kFlowOnBar = 0.85F, kFlowByThread = 0.7F;  // Times `stream`.
  return Mix(land, MaterialBlend::Of(kCobbles + 2 * kHeadings, kWater),
             over(point.stream * (kFlowOnBar + kFlowByThread * point.thread), kMinRiver) *
                 SmoothStep(kShore, 0, point.playa));
}

// Fresh gravel is grey. Where it lies still it darkens with varnish; sand and silt stay pale.
Vec3 Alluvium::SedimentColor(const ShadingPoint& point, float mottle) const {
  constexpr Vec3 kFresh = {0.8F, 0.86F, 1}, kOldest = {0.17F, 0.145F, 0.15F},
                 kFine = {0.8F, 0.79F, 0.8F};
  constexpr Vec3 kMud = {0.98F, 1.02F, 1.1F}, kSalt = {1.3F, 1.55F, 2.1F};
  constexpr float kCoarseStart = 0.8F, kCoarseEnd = 6.5F;  // In the smallest pebbles.
  constexpr float kSizeByMottle = 0.3F, kSizeByAge = 0.5F, kThreadFining = 0.6F;  // Relative.
  const float coarse =
      SmoothStep(kCoarseStart * kMinPebble, kCoarseEnd * kMinPebble,
                 point.grain_size * (1 + kSizeByMottle * mottle + kSizeByAge * point.age -
                                     kThreadFining * point.thread));
  constexpr float kAgeExponent = 0.8F, kCrestVarnish = 1.05F, kVarnishByMottle = 0.04F;
  constexpr float kThreadScour = 0.55F, kGullyScour = 0.2F;  // What each takes from the varnish.
  const float varnish = std::pow(Saturate(point.age), kAgeExponent) *
                        (1 - kThreadScour * point.thread) *
                        (kCrestVarnish + kVarnishByMottle * mottle - kGullyScour * point.hollow);
  constexpr float kFineAgeDarkening = 0.25F, kFineThreadBrightening = 0.2F;
  constexpr float kCrestBrightness = 0.62F, kGullyBrightening = 0.5F, kThreadBrightening = 0.3F;
  const Vec3 laid =
      Lerp(kFine * (1 - kFineAgeDarkening * point.age + kFineThreadBrightening * point.thread),
           Lerp(kFresh * (kCrestBrightness + kGullyBrightening * point.hollow +
                          kThreadBrightening * point.thread),
                kOldest, Saturate(varnish)),
           coarse);
  // Salts come out of the brine in rings, as it shrinks toward the deepest part.
  constexpr float kBrineByMottle = 0.25F;  // Relative.
                                           // Of `brine`.
  constexpr float kOuterRingStart = 0.16F, kOuterRingEnd = 0.19F;
  constexpr float kInnerRingStart = 0.36F, kInnerRingEnd = 0.42F;
  const float brine = point.playa * (1 + kBrineByMottle * mottle);
  const float salt = 0.5F * (SmoothStep(kOuterRingStart, kOuterRingEnd, brine) +
                             SmoothStep(kInnerRingStart, kInnerRingEnd, brine));
  return point.sediment * Lerp(laid, Lerp(kMud, kSalt, salt),
                               SmoothStep(0, 6 * kShore, point.playa * (1 + 0.5F * mottle)));
}

Vec3 Alluvium::Folded(Vec3 p) const {
  constexpr float kFoldLength = 22, kFoldHeight = 2;  // In beds.
  return p + kUp * (kFoldHeight * bed_thickness_ *
                    FractalNoise(p * Vec3{1, 0, 1} / (kFoldLength * bed_thickness_), 3, seed_ + 9));
}

Vec3 Alluvium::Color(const ShadingPoint& point) const {
  constexpr float kWetness = 0.45F;  // What water takes from the brightness of its bed.
  constexpr float kMottleWidth = 24, kSpeckleWidth = 1.3F;  // In cells.
  const float mottle = FractalNoise(point.position / (kMottleWidth * cell_), 5, seed_),
              speckle = Noise(point.position / (kSpeckleWidth * cell_), seed_ + 5);
  // Crests and cliffs are varnished rock, and gullies hold its paler rubble.
  constexpr float kCrestBrightness = 0.36F, kGullyBrightness = 0.8F;
  constexpr float kMottleContrast = 0.2F, kSpeckleContrast = 0.14F;
  constexpr float kMinBareSlope = 0.12F, kMaxBuriedSlope = 0.04F;  // Rise over run.
  const Vec3 band = beds_.ColorAt(Folded(point.position), point.spacing);
  const Vec3 rock = point.rock * Lerp(band, Splat(1), point.hollow) *
                    (Lerp(kCrestBrightness, kGullyBrightness, point.hollow) *
                     (1 + kMottleContrast * mottle + kSpeckleContrast * speckle));
  const float cover =
      std::max(point.cover, SmoothStep(kMinBareSlope, kMaxBuriedSlope, point.slope));
  const Vec3 ground =
      Lerp(rock, SedimentColor(point, mottle), cover) * (1 - kWetness * point.stream);
  // Thickets stand apart, and close up where springs water them. Salt bears none.
  constexpr float kGrowthByDamp = 0.8F, kGrowthBySpeckle = 0.6F;
  constexpr float kThicketStart = 0.55F, kThicketEnd = 0.8F;  // Of that growth.
  constexpr float kThicketBrightness = 0.6F, kThicketOpacity = 0.85F;
  constexpr float kMeanBrightness = 0.97F, kBrightnessBySpeckle = 0.1F;  // Of the whole.
  const float thicket = SmoothStep(kThicketStart, kThicketEnd,
                                   kGrowthByDamp * point.damp +
                                       kGrowthBySpeckle * speckle * Saturate(4 * point.damp)) *
                        SmoothStep(4 * kShore, 0, point.playa);
  return Min(Lerp(ground, plants_ * kThicketBrightness, kThicketOpacity * thicket), Splat(1)) *
         (kMeanBrightness + kBrightnessBySpeckle * speckle * (1 - point.playa));
}

}  // namespace lithogen
