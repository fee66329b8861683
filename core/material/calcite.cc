#include "core/material/calcite.h"

#include "core/base/noise.h"
#include "core/material/features.h"
#include "core/material/tiling_material.h"

namespace lithogen {
namespace {

constexpr float kHeadroom = 1.5F;
constexpr float kWetTranslucency = 0.03F, kDryTranslucency = 0.012F;  // In metres.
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
    const float within = Saturate(mark.inside / mark.radius),
                dome = std::sqrt(within * (2 - within));
    t.height += 0.6F * mark.radius * dome;
    t.color = Lerp(t.color, Vec3{1.08F, 1.12F, 1.2F} * (0.85F + 0.25F * dome + 0.1F * mark.tone),
                   0.6F * mark.cover);
  };
  canvas.Scatter({.min_width_m = 0.009F,
                  .max_width_m = 0.02F,
                  .cover = 0.55F,
                  .elongation = 1.2F,
                  .mask = &clusters,
                  .threshold = threshold + 0.2F},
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
  constexpr float kRippleHeight = 0.14F;  // In spacings.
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
    const float rib = std::sqrt(Square(ribs[at.index]) + 0.01F) - 0.4F;
    const float place = at.v / canvas.size() * count + 1.3F * phase[at.index] - 1.2F * rib + 8;
    const float share = place - static_cast<float>(Floor(place));
    // Each is a tiny dam: it swells downward, and is undercut.
    const float ripple = (SmoothStep(0, 0.7F, share) * SmoothStep(1, 0.7F, share) - 0.5F) *
                         resolved * SmoothStep(-0.2F, 0.6F, vigour[at.index]);
    t.height += 0.007F * rib + kRippleHeight * Smaller(spacing, 0.1F) * ripple;
    t.color = t.color * (Splat(1) + Vec3{0.16F, 0.22F, 0.3F} * (ripple + 0.5F * rib));
  });
  PaintStreaks(canvas);
  GrowPopcorn(canvas, 0.3F);
  AddBumps(canvas,
           {.noise = {.max_wavelength_m = 0.006F, .min_wavelength_m = 0.001F, .persistence = 0.8F},
            .slope = 0.06F,
            .crest_tint = Splat(0.18F)});
  canvas.DarkenCavities({.radius_m = 0.02F, .strength = 0.5F});
}

void PaintPopcorn(Canvas& canvas) {
  SetRoughness(canvas, {.mean = 0.72F, .spread = 0.15F, .grain_m = 0.004F});
  AddBumps(canvas, {.noise = {.max_wavelength_m = 0.06F, .min_wavelength_m = 0.008F, .stretch = 3},
                    .slope = 0.07F,
                    .crest_tint = {0.12F, 0.16F, 0.2F}});
  PaintStreaks(canvas);
  GrowPopcorn(canvas, -0.4F);
  AddBumps(canvas,
           {.noise = {.max_wavelength_m = 0.005F, .min_wavelength_m = 0.001F, .persistence = 0.9F},
            .slope = 0.07F,
            .crest_tint = Splat(0.2F)});
  canvas.DarkenCavities({.radius_m = 0.012F, .strength = 0.42F});
}

// On a gentle slope the ripples become dams, each with a pool the size of a fingernail.
void PaintMicrogours(Canvas& canvas) {
  constexpr float kDams = 3.5F;
  SetRoughness(canvas, {.mean = 0.25F, .spread = 0.14F, .grain_m = 0.008F});
  const Layer slope =
      canvas.Fbm({.max_wavelength_m = 0.16F, .min_wavelength_m = 0.01F, .persistence = 0.5F});
  const float resolved = SmoothStep(0.006F, 0.003F, canvas.texel());
  canvas.Paint([&](Texel& t, const Canvas::Place& at) {
    const float level = kDams * slope[at.index], share = level - static_cast<float>(Floor(level));
    const float rim = resolved * SmoothStep(0, 0.25F, share) * SmoothStep(0.6F, 0.25F, share);
    t.height += 0.0016F * (level - share + SmoothStep(0, 0.25F, share) + 0.7F * rim);
    t.color = t.color * (Splat(1) + Vec3{0.2F, 0.28F, 0.38F} * rim);
  });
  AddStains(canvas,
            {.noise = {.max_wavelength_m = 0.1F, .min_wavelength_m = 0.003F, .persistence = 0.75F},
             .cover = 0.3F,
             .tint = kIron,
             .softness = 0.2F});
  GrowPopcorn(canvas, 0.25F);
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
                t.color = Lerp(t.color, Splat(1.9F), 0.7F * vein.cover);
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
      beds_(Stratigraphy::Interbedded(kBedThickness, Splat(0.16F), {}, Random(params.seed))) {}

MaterialSet Calcite::MakeMaterials() const {
  MaterialSet surface;
  surface.roughness = 0.45F;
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
                 popcorn = add("popcorn", 1.1F, kHeadroom, PaintPopcorn),
                 wall =
                     add("cave_wall", 2, 2.2F, [](Canvas&canvas) { PaintCaveRock(canvas, true); }),
                 roof =
                     add("cave_roof", 2, 2.2F, [](Canvas&canvas) { PaintCaveRock(canvas, false); }),
                 mud = add("cave_mud", 2, 2.5F, PaintCaveMud);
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
  const Vec3 q = p / params_.streak_width;
  const float streaks = Noise(q * Vec3{1, 0.07F, 1}, params_.seed) +
                        0.6F * Noise(q * Vec3{2.7F, 0.3F, 2.7F}, params_.seed + 4),
              sources = Noise(q * Vec3{0.16F, 0.05F, 0.16F}, params_.seed + 1),
              ages = Noise(q * Vec3{0.09F, 0.06F, 0.09F}, params_.seed + 2);
  // Water carries iron or it does not, so there is little between white and rust.
  const float iron = stain + 0.17F * streaks + 0.42F * sources;
  const Vec3 color = Stained(0.3F * iron + 0.62F * SmoothStep(0.3F, 0.62F, iron) + 0.1F * streaks);
  // What has long been dry blackens with manganese and soot.
  const float dryness = ages + 0.22F * streaks + 0.5F - flow;
  const Vec3 aged = Min(Lerp(color, color * kManganese + params_.rock * 0.16F,
                             0.75F * SmoothStep(0.34F, 0.5F, dryness)),
                        Splat(1));
  return {{kWet, kDry}, {aged, aged}, SmoothStep(-0.2F, 0.1F, dryness)};
}

Vec3 Calcite::Bed(Vec3 p) const { return params_.rock * beds_.At(p).color; }

MaterialBlend Calcite::On(const Wall& wall) const {
  const Vec3 p = wall.position;
  const float mottle = FractalNoise(p / 0.3F, 2, params_.seed + 5);
  const float streaks = Noise(p * Vec3{1, 0.1F, 1} / 0.16F, params_.seed + 3);
  const float crust = SmoothStep(0.12F, 0.6F, wall.seepage + 0.3F * streaks + 0.12F * mottle);
  const float mud = SmoothStep(0.65F, 0.9F, wall.normal.y + 0.1F * mottle);
  const MaterialBlend bare =
      MaterialBlend{{kRock, kMud}, {Bed(p), params_.rock * kMudTint * 0.8F}, mud}.Tinted(
          Splat(1 + 0.25F * mottle));
  return crust == 0 ? bare : Mix(bare, Deposit(p, wall.stain + 0.15F, wall.seepage - 0.1F), crust);
}

Vec3 Calcite::TintByConcavity(Vec3 color, float hollow) const {
  return Lerp(color, params_.pure, 0.3F * SmoothStep(-0.05F, -0.3F, hollow)) *
         Lerp(Splat(1), kCreviceTint, SmoothStep(-0.06F, 0.16F, hollow));
}

Vec3 Calcite::CreviceTint(float exposure) {
  return Lerp(kCreviceTint, Splat(1), SmoothStep(0.45F, 1, exposure));
}

}  // namespace lithogen
