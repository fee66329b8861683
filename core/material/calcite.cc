#include "core/material/calcite.h"

#include "core/base/noise.h"
#include "core/material/features.h"
#include "core/material/tiling_material.h"

namespace lithogen {
namespace {

constexpr float kHeadroom = 1.5F;
constexpr float kWetTranslucency = 0.03F, kDryTranslucency = 0.012F;  // In metres.
constexpr float kBedContrast = 0.16F;                                 // Of the limestone.
constexpr Vec3 kIron = {0.93F, 0.72F, 0.5F}, kManganese = {0.075F, 0.068F, 0.062F};
constexpr Vec3 kCreviceTint = {0.42F, 0.33F, 0.26F}, kMudTint = {0.95F, 0.72F, 0.5F};

// They are short, since long ones read as the grain of wood where a wall leans.
void PaintStreaks(Canvas& canvas) {
  AddStains(canvas, {.noise = {.max_wavelength_m = 0.09F,
                               .min_wavelength_m = 0.003F,
                               .stretch = 3.5F,
                               .persistence = 0.7F},
                     .cover = 0.3F,
                     .tint = kIron,
                     .softness = 0.2F});
  AddStains(canvas, {.noise = {.max_wavelength_m = 0.08F,
                               .min_wavelength_m = 0.002F,
                               .stretch = 2.5F,
                               .persistence = 0.75F},
                     .cover = 0.12F,
                     .tint = {0.68F, 0.64F, 0.6F},
                     .softness = 0.2F});
  AddStains(canvas, {.noise = {.max_wavelength_m = 0.02F,
                               .min_wavelength_m = 0.002F,
                               .stretch = 7,
                               .persistence = 0.8F},
                     .cover = 0.14F,
                     .tint = {0.7F, 0.58F, 0.46F},
                     .softness = 0.1F});
  AddStains(canvas, {.noise = {.max_wavelength_m = 0.07F,
                               .min_wavelength_m = 0.003F,
                               .stretch = 4,
                               .persistence = 0.7F},
                     .cover = 0.17F,
                     .tint = {1.14F, 1.24F, 1.4F},
                     .softness = 0.14F});
}

// Where water only seeps and evaporates, it leaves knobs upon knobs.
void GrowPopcorn(Canvas& canvas, float threshold) {
  const Layer clusters = canvas.Fbm({.max_wavelength_m = 0.12F,
                                     .min_wavelength_m = 0.02F,
                                     .stretch = 1.6F,
                                     .persistence = 0.75F});
  const auto knob = [](Texel& t, const Canvas::BrushSample& mark) {
    constexpr Vec3 kKnobWhite = {1.08F, 1.12F, 1.2F};
    constexpr float kKnobHeight = 0.6F;  // In radii.
    constexpr float kRimBrightness = 0.85F, kTopBrightening = 0.25F, kToneSpread = 0.1F;
    constexpr float kKnobOpacity = 0.6F;
    const float within = Saturate(mark.inside / mark.radius),
                dome = std::sqrt(within * (2 - within));
    t.height += kKnobHeight * mark.radius * dome;
    t.color = Lerp(t.color,
                   kKnobWhite * (kRimBrightness + kTopBrightening * dome + kToneSpread * mark.tone),
                   kKnobOpacity * mark.cover);
  };
  constexpr float kLargeKnobInset = 0.2F;  // Within a cluster, in units of its noise.
  canvas.Scatter({.min_width_m = 0.009F,
                  .max_width_m = 0.02F,
                  .cover = 0.55F,
                  .elongation = 1.2F,
                  .mask = &clusters,
                  .threshold = threshold + kLargeKnobInset},
                 knob);
  canvas.Scatter({.min_width_m = 0.0025F,
                  .max_width_m = 0.009F,
                  .cover = 0.5F,
                  .elongation = 1.2F,
                  .mask = &clusters,
                  .threshold = threshold},
                 knob);
}

// A running film leaves ribs along its way, and ripples `spacing` metres apart across it.
void PaintFlowstone(Canvas& canvas, float spacing) {
  constexpr float kRippleHeight = 0.14F;     // In spacings.
  constexpr float kPopcornThreshold = 0.3F;  // The higher, the fewer knobs.
  SetRoughness(canvas, {.mean = 0.36F, .spread = 0.24F, .grain_m = 0.008F});
  const Layer ribs = canvas.Fbm(
      {.max_wavelength_m = 0.07F, .min_wavelength_m = 0.015F, .stretch = 3, .persistence = 0.5F});
  const Layer phase = canvas.Fbm({.max_wavelength_m = 0.06F,
                                  .min_wavelength_m = 0.007F,
                                  .stretch = 0.8F,
                                  .persistence = 0.55F});
  const Layer vigour =
      canvas.Fbm({.max_wavelength_m = 0.1F, .min_wavelength_m = 0.02F, .stretch = 2});
  const float count = std::max(std::round(canvas.size() / spacing), 1.0F),
              resolved = SmoothStep(2, 4, spacing / canvas.texel());
  canvas.Paint([&](Texel& t, const Canvas::Place& at) {
    constexpr float kGrooveRounding = 0.01F;                 // In units of the noise, squared.
    constexpr float kRibMean = 0.4F;                         // In units of the noise.
    constexpr float kRippleWander = 1.3F, kSagOnRib = 1.2F;  // In ripples.
    const float rib = std::sqrt(Square(ribs[at.index]) + kGrooveRounding) - kRibMean;
    const float place =
        at.v / canvas.size() * count + kRippleWander * phase[at.index] - kSagOnRib * rib + 8;
    const float share = place - static_cast<float>(Floor(place));
    // Each is a tiny dam: it swells downward, and is undercut.
    constexpr float kCrest = 0.7F;                            // A share of the way along a ripple.
    constexpr float kVigourStart = -0.2F, kVigourEnd = 0.6F;  // In units of the noise.
    constexpr float kRibHeight = 0.007F, kMaxSpacingForHeight = 0.1F;  // In metres.
    constexpr Vec3 kCrestShade = {0.16F, 0.22F, 0.3F};
    const float ripple = (SmoothStep(0, kCrest, share) * SmoothStep(1, kCrest, share) - 0.5F) *
                         resolved * SmoothStep(kVigourStart, kVigourEnd, vigour[at.index]);
    t.height += kRibHeight * rib + kRippleHeight * Smaller(spacing, kMaxSpacingForHeight) * ripple;
    t.color = t.color * (Splat(1) + kCrestShade * (ripple + 0.5F * rib));
  });
  PaintStreaks(canvas);
  GrowPopcorn(canvas, kPopcornThreshold);
  AddBumps(canvas,
           {.noise = {.max_wavelength_m = 0.006F, .min_wavelength_m = 0.001F, .persistence = 0.8F},
            .slope = 0.06F,
            .crest_tint = Splat(0.18F)});
  canvas.DarkenCavities({.radius_m = 0.02F, .strength = 0.5F});
}

void PaintPopcorn(Canvas& canvas) {
  constexpr float kPopcornThreshold = -0.4F;  // The higher, the fewer knobs.
  SetRoughness(canvas, {.mean = 0.72F, .spread = 0.15F, .grain_m = 0.004F});
  AddBumps(canvas, {.noise = {.max_wavelength_m = 0.06F, .min_wavelength_m = 0.008F, .stretch = 3},
                    .slope = 0.07F,
                    .crest_tint = {0.12F, 0.16F, 0.2F}});
  PaintStreaks(canvas);
  GrowPopcorn(canvas, kPopcornThreshold);
  AddBumps(canvas,
           {.noise = {.max_wavelength_m = 0.005F, .min_wavelength_m = 0.001F, .persistence = 0.9F},
            .slope = 0.07F,
            .crest_tint = Splat(0.2F)});
  canvas.DarkenCavities({.radius_m = 0.012F, .strength = 0.42F});
}

// On a gentle slope the ripples become dams, each with a pool the size of a fingernail.
void PaintMicrogours(Canvas& canvas) {
  constexpr float kDams = 3.5F;
  constexpr float kDamHeight = 0.0016F;                        // In metres.
  constexpr float kRimHeight = 0.7F;                           // In dams.
  constexpr float kRimCrest = 0.25F, kRimEnd = 0.6F;           // Shares of the way to the next dam.
  constexpr float kCoarseTexel = 0.006F, kFineTexel = 0.003F;  // In metres. Rims fade between them.
  constexpr Vec3 kRimShade = {0.2F, 0.28F, 0.38F};
  constexpr float kPopcornThreshold = 0.25F;  // The higher, the fewer knobs.
  SetRoughness(canvas, {.mean = 0.25F, .spread = 0.14F, .grain_m = 0.008F});
  const Layer slope =
      canvas.Fbm({.max_wavelength_m = 0.16F, .min_wavelength_m = 0.01F, .persistence = 0.5F});
  const float resolved = SmoothStep(kCoarseTexel, kFineTexel, canvas.texel());
  canvas.Paint([&](Texel& t, const Canvas::Place& at) {
    const float level = kDams * slope[at.index], share = level - static_cast<float>(Floor(level));
    const float rim =
        resolved * SmoothStep(0, kRimCrest, share) * SmoothStep(kRimEnd, kRimCrest, share);
    t.height += kDamHeight * (level - share + SmoothStep(0, kRimCrest, share) + kRimHeight * rim);
    t.color = t.color * (Splat(1) + kRimShade * rim);
  });
  AddStains(canvas,
            {.noise = {.max_wavelength_m = 0.1F, .min_wavelength_m = 0.003F, .persistence = 0.75F},
             .cover = 0.3F,
             .tint = kIron,
             .softness = 0.2F});
  GrowPopcorn(canvas, kPopcornThreshold);
  AddBumps(canvas,
           {.noise = {.max_wavelength_m = 0.006F, .min_wavelength_m = 0.001F, .persistence = 0.85F},
            .slope = 0.07F,
            .crest_tint = Splat(0.2F)});
}

// Moving water dissolves scallops into the rock, and leaves a film of clay in its hollows.
void PaintCaveRock(Canvas& canvas, bool bedded) {
  SetRoughness(canvas, {.mean = 0.7F, .spread = 0.18F, .grain_m = 0.012F});
  if (bedded)
    AddBeds(canvas, {.min_thickness_m = 0.03F,
                     .max_thickness_m = 0.3F,
                     .relief = 0.08F,
                     .shade = Splat(0.16F),
                     .jointing = 0.5F});
  AddPits(canvas, {.scatter = {.min_width_m = 0.04F,
                               .max_width_m = 0.16F,
                               .cover = 0.6F,
                               .angularity = 0.3F,
                               .elongation = 1.5F},
                   .depth_radii = 0.16F,
                   .darkness = 0.02F});
  AddChips(canvas, {.min_width_m = 0.02F,
                    .max_width_m = 0.2F,
                    .cover = 0.14F,
                    .slope = 0.22F,
                    .shade = Splat(0.2F)});
  AddPits(canvas, {.scatter = {.min_width_m = 0.003F,
                               .max_width_m = 0.016F,
                               .cover = 0.035F,
                               .angularity = 0.5F,
                               .elongation = 1.7F},
                   .depth_radii = 0.7F,
                   .darkness = 0.45F});
  AddStains(canvas, {.noise = {.max_wavelength_m = 0.25F,
                               .min_wavelength_m = 0.004F,
                               .stretch = bedded ? 2.0F : 1.0F,
                               .persistence = 0.8F},
                     .cover = 0.35F,
                     .tint = kMudTint,
                     .softness = 0.2F});
  canvas.Draw({.per_square_metre = 2.5F, .length_m = 0.5F, .width_m = 0.003F, .wander_rad = 0.3F},
              [](Texel& t, const Canvas::BrushSample& vein) {
                constexpr float kVeinBrightness = 1.9F, kVeinOpacity = 0.7F;
                t.color = Lerp(t.color, Splat(kVeinBrightness), kVeinOpacity * vein.cover);
                t.height += vein.radius * vein.cover;
              });
  AddBumps(canvas,
           {.noise = {.max_wavelength_m = 0.016F, .min_wavelength_m = 0.002F, .persistence = 0.85F},
            .slope = 0.08F,
            .crest_tint = Splat(0.3F)});
  canvas.DarkenCavities({.radius_m = 0.03F, .strength = 0.4F});
}

void PaintCaveMud(Canvas& canvas) {
  SetRoughness(canvas, {.mean = 0.55F, .spread = 0.22F, .grain_m = 0.02F});
  AddBumps(canvas, {.noise = {.max_wavelength_m = 0.16F, .min_wavelength_m = 0.008F},
                    .slope = 0.045F,
                    .crest_tint = Splat(0.2F)});
  AddPits(canvas, {.scatter = {.min_width_m = 0.008F, .max_width_m = 0.035F, .cover = 0.04F},
                   .depth_radii = 0.45F,
                   .darkness = 0.2F});  // Drips.
  AddBumps(canvas,
           {.noise = {.max_wavelength_m = 0.01F, .min_wavelength_m = 0.002F, .persistence = 0.9F},
            .slope = 0.08F,
            .crest_tint = Splat(0.25F)});
  ScatterClasts(canvas, {.scatter = {.min_width_m = 0.004F,
                                     .max_width_m = 0.11F,
                                     .cover = 0.05F,
                                     .angularity = 1,
                                     .elongation = 1.8F},
                         .height_radii = 0.55F,
                         .tint = {1.2F, 1.4F, 1.75F},
                         .variety = 0.3F,
                         .roughness = 0.7F});
  canvas.DarkenCavities({.radius_m = 0.03F, .strength = 0.4F});
}

}  // namespace

Calcite::Calcite(const Params& params)
    : params_(params),
      beds_(
          Stratigraphy::Interbedded(kBedThickness, Splat(kBedContrast), {}, Random(params.seed))) {}

MaterialSet Calcite::MakeMaterials() const {
  constexpr float kPlainRoughness = 0.45F;
  constexpr float kPopcornRepeat = 1.1F;  // In metres.
  constexpr float kRockHeadroom = 2.2F, kMudHeadroom = 2.5F;
  MaterialSet surface;
  surface.roughness = kPlainRoughness;
  const auto add = [&](const char* name, float size, float headroom, auto paint) {
    return surface.Add(TilingMaterial(
        {.name = name, .size_m = size, .side = 1024, .headroom = headroom, .seed = params_.seed},
        paint));
  };
  const uint32_t flowstone = add("flowstone", 1, kHeadroom,
                                 [spacing = params_.ripple_spacing](Canvas&canvas) {
                                   PaintFlowstone(canvas, spacing);
                                 }),
                 gours = add("microgours", 1, kHeadroom, PaintMicrogours),
                 popcorn = add("popcorn", kPopcornRepeat, kHeadroom, PaintPopcorn),
                 wall = add("cave_wall", 2, kRockHeadroom,
                            [](Canvas&canvas) { PaintCaveRock(canvas, true); }),
                 roof = add("cave_roof", 2, kRockHeadroom,
                            [](Canvas&canvas) { PaintCaveRock(canvas, false); }),
                 mud = add("cave_mud", 2, kMudHeadroom, PaintCaveMud);
  for (const uint32_t calcite : {flowstone, gours, popcorn})
    surface.materials[calcite].size *= params_.grain;
  surface.bindings = {{.wall = flowstone, .cap = gours, .translucency = kWetTranslucency},
                      {.wall = popcorn, .cap = popcorn, .translucency = kDryTranslucency},
                      {wall, roof},
                      {wall, mud},
                      {.wall = wall, .cap = roof, .buried = true}};
  return surface;
}

Vec3 Calcite::Stained(float stain) const {
  // A stain absorbs, so the way between the colours is nearer geometric than straight.
  const Vec3 product = params_.pure * params_.stained;
  const Vec3 middle = {std::sqrt(product.x), std::sqrt(product.y), std::sqrt(product.z)};
  return stain < 0.5F ? Lerp(params_.pure, middle, Saturate(2 * stain))
                      : Lerp(middle, params_.stained, Saturate(2 * stain - 1));
}

MaterialBlend Calcite::Deposit(Vec3 p, float stain, float flow) const {
  // In cycles per width of a streak.
  constexpr Vec3 kStreakFrequency = {1, 0.07F, 1}, kDetailFrequency = {2.7F, 0.3F, 2.7F};
  constexpr Vec3 kSourceFrequency = {0.16F, 0.05F, 0.16F}, kAgeFrequency = {0.09F, 0.06F, 0.09F};
  constexpr float kDetailAmplitude = 0.6F;
  const Vec3 q = p / params_.streak_width;
  const float streaks = Noise(q * kStreakFrequency, params_.seed) +
                        kDetailAmplitude * Noise(q * kDetailFrequency, params_.seed + 4),
              sources = Noise(q * kSourceFrequency, params_.seed + 1),
              ages = Noise(q * kAgeFrequency, params_.seed + 2);
  // Water carries iron or it does not, so there is little between white and rust.
  constexpr float kIronByStreak = 0.17F, kIronBySource = 0.42F;
  constexpr float kRustStart = 0.3F, kRustEnd = 0.62F;  // Of `iron`.
  constexpr float kStainByIron = 0.3F, kStainByRust = 0.62F, kStainByStreak = 0.1F;
  const float iron = stain + kIronByStreak * streaks + kIronBySource * sources;
  const Vec3 color =
      Stained(kStainByIron * iron + kStainByRust * SmoothStep(kRustStart, kRustEnd, iron) +
              kStainByStreak * streaks);
  // What has long been dry blackens with manganese and soot.
  constexpr float kDrynessByStreak = 0.22F;
  // Of `dryness`.
  constexpr float kDryStart = -0.2F, kDryEnd = 0.1F, kSootStart = 0.34F, kSootEnd = 0.5F;
  constexpr float kSootBrightness = 0.16F;  // A share of the rock's.
  constexpr float kSootOpacity = 0.75F;
  const float dryness = ages + kDrynessByStreak * streaks + 0.5F - flow;
  const Vec3 aged = Min(Lerp(color, color * kManganese + params_.rock * kSootBrightness,
                             kSootOpacity * SmoothStep(kSootStart, kSootEnd, dryness)),
                        Splat(1));
  return {{kWet, kDry}, {aged, aged}, SmoothStep(kDryStart, kDryEnd, dryness)};
}

Vec3 Calcite::Bed(Vec3 p) const { return params_.rock * beds_.At(p).color; }

MaterialBlend Calcite::On(const Wall& wall) const {
  constexpr float kMottleWidth = 0.3F, kStreakWidth = 0.16F;  // In metres.
  constexpr Vec3 kStreakScale = {1, 0.1F, 1};  // Of the noise's frequency, on each axis.
  const Vec3 p = wall.position;
  const float mottle = FractalNoise(p / kMottleWidth, 2, params_.seed + 5);
  const float streaks = Noise(p * kStreakScale / kStreakWidth, params_.seed + 3);
  constexpr float kCrustStart = 0.12F, kCrustEnd = 0.6F;  // Of the seepage.
  constexpr float kSeepageByStreak = 0.3F, kSeepageByMottle = 0.12F;
  const float crust =
      SmoothStep(kCrustStart, kCrustEnd,
                 wall.seepage + kSeepageByStreak * streaks + kSeepageByMottle * mottle);
  constexpr float kMudStart = 0.65F, kMudEnd = 0.9F, kMudByMottle = 0.1F;  // Of the normal's y.
  const float mud = SmoothStep(kMudStart, kMudEnd, wall.normal.y + kMudByMottle * mottle);
  constexpr float kMudBrightness = 0.8F, kMottleContrast = 0.25F;
  constexpr float kCrustExtraStain = 0.15F, kCrustFlowLoss = 0.1F;
  const MaterialBlend bare =
      MaterialBlend{{kRock, kMud}, {Bed(p), params_.rock * kMudTint * kMudBrightness}, mud}.Tinted(
          Splat(1 + kMottleContrast * mottle));
  return crust == 0
             ? bare
             : Mix(bare, Deposit(p, wall.stain + kCrustExtraStain, wall.seepage - kCrustFlowLoss),
                   crust);
}

Vec3 Calcite::TintByConcavity(Vec3 color, float hollow) const {
  // Of `hollow`.
  constexpr float kCleanStart = -0.05F, kCleanEnd = -0.3F, kDirtStart = -0.06F, kDirtEnd = 0.16F;
  constexpr float kCleanOpacity = 0.3F;
  return Lerp(color, params_.pure, kCleanOpacity * SmoothStep(kCleanStart, kCleanEnd, hollow)) *
         Lerp(Splat(1), kCreviceTint, SmoothStep(kDirtStart, kDirtEnd, hollow));
}

Vec3 Calcite::CreviceTint(float exposure) {
  constexpr float kCreviceExposure = 0.45F;  // At or under this, the tint is full.
  return Lerp(kCreviceTint, Splat(1), SmoothStep(kCreviceExposure, 1, exposure));
}

}  // namespace lithogen
