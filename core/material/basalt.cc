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
    const float place = at.v / canvas.size() * count + 0.3F * waver[at.index] + count;
    const float band = static_cast<float>(Floor(place)), share = place - band;
    const float lean = Noise(band - count * static_cast<float>(Floor(band / count)), seed);
    const float rough = SmoothStep(0.35F, 0.85F, share) * SmoothStep(1, 0.9F, share);
    const float ridge = Smaller(share / 0.85F, (1 - share) / 0.15F);
    t.height +=
        strength * width * (0.11F * ridge * (1 + 0.8F * lean) + 0.04F * rough * hackles[at.index]);
    t.color =
        t.color * (1 + strength * (0.25F * (ridge - 0.5F) + 0.2F * rough * hackles[at.index]));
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
  AddChips(canvas, {.min_width_m = d / 12,
                    .max_width_m = d / 2,
                    .cover = 0.2F,
                    .slope = 0.13F,
                    .shade = {0.3F, 0.27F, 0.22F}});
  AddCracks(canvas, {.strokes = {.per_square_metre = 1.5F / (d * d),
                                 .length_m = 0.8F * d,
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
  canvas.Scatter({.min_width_m = 0.003F,
                  .max_width_m = 0.009F,
                  .cover = 0.25F,
                  .angularity = 0.3F,
                  .elongation = 1.2F,
                  .mask = &beds,
                  .threshold = 0.15F},
                 [](Texel& t, const Canvas::BrushSample& mark) {
                   const float crater = SmoothStep(0.55F, 0.75F, mark.inside / mark.radius);
                   t.height += Larger(mark.inside, 0) * (1 - crater);
                   t.color = Lerp(
                       t.color, Vec3{4.2F, 3.8F, 3} * (1 + 0.3F * mark.tone) * (1 - 0.8F * crater),
                       mark.cover);
                   t.roughness = Lerp(t.roughness, 0.8F, mark.cover);
                 });
}

}  // namespace

Basalt::Basalt(const Params& params, MaterialSet& surface) : params_(params) {
  // Each face shows another part of the repeat.
  const float size = std::clamp(kFacesInRepeat * params.diameter, 1.0F, 12.0F);
  const auto add = [&](const std::string& name, auto paint) {
    return surface.Add(TilingMaterial({.name = name,
                                       .size_m = size,
                                       .side = size < 2.7F ? 1024 : 2048,
                                       .headroom = kHeadroom,
                                       .seed = params.seed,
                                       .variant_of = name.substr(0, name.find("_lichen"))},
                                      paint));
  };
  const Vec3 rock = Max(Lerp(params.fresh, params.weathered, 0.4F), Splat(1e-3F));
  const Vec3 ratio = params.lichen / rock + Splat(0.02F);
  const Vec3 lichen = ratio * std::min(1.0F, 1.6F * kHeadroom / MaxComponent(ratio));
  walls_[kBare] = add("basalt_wall", [=](Canvas& canvas) {
    PaintWall(canvas, params);
    AddLichen(canvas, {.tint = lichen * 0.6F, .abundance = -0.6F});
  });
  walls_[kLichen] = add("basalt_wall_lichen", [=](Canvas& canvas) {
    PaintWall(canvas, params);
    AddLichen(canvas, {.tint = lichen * 0.8F, .abundance = 0.55F * kPlenty});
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
  const float dry = params_.tide_height > 0 ? SmoothStep(1.3F, 1.8F, p.y / params_.tide_height) : 1;
  const float favour = Noise(p / (7 * params_.diameter), params_.seed + 3) +
                       0.45F * Noise(p / (0.8F * params_.diameter), params_.seed + 10) +
                       0.7F * upward + 0.2F * tone;
  return dry * SmoothStep(0.22F, 0.42F, favour);
}

float Basalt::Tidal(Vec3 p) const {
  if (p.y >= 2 * params_.tide_height) return 0;
  const float level =
      params_.tide_height *
      (1.05F + 0.22F * FractalNoise(p / (3 * params_.diameter), 3, params_.seed + 9));
  return SmoothStep(1.25F * level, 0.85F * level, p.y);
}

Vec3 Basalt::Color(const ShadingPoint& point) const {
  const Vec3 p = point.position / params_.diameter;
  Vec3 color = params_.fresh;
  if (point.exposure > 0.3F) {
    // Rain runs down the walls, across joints and all, and keeps dark the lines that it takes.
    const float streaks = FractalNoise(p * Vec3{2, 0.12F, 2}, 2, params_.seed) * (1 - point.upward);
    const float patches = Noise(p * Vec3{0.2F, 0.12F, 0.2F}, params_.seed + 2) +
                          0.4F * Noise(p * 1.7F, params_.seed + 4);
    const float worn = 0.75F * point.weathering + 0.12F * point.upward + 0.3F * patches +
                       0.25F * streaks + 0.07F * point.tone;
    color = Lerp(color, params_.weathered, Saturate(worn)) *
            (1 - 0.5F * SmoothStep(-0.05F, -0.5F, streaks)) * (1 + 0.12F * point.tone);
    if (point.growth == kLichen) {
      const Vec3 crust = Lerp(params_.lichen, Splat(params_.lichen.y), 0.6F);
      color = Lerp(color, crust, kLichenCover * Lerp(0.35F, 1.0F, point.upward));
    }
    color = color * ((1 + 0.09F * point.stria * (1 - point.upward)) * (1 - 0.4F * point.puddled));
  }
  return Lerp(color, params_.fresh * 0.42F, Tidal(point.position)) *
         Lerp(kCreviceShade, 1.0F, SmoothStep(0.3F, 0.9F, point.exposure));
}

Vec3 Basalt::RubbleColor(Vec3 p) const {
  const float mottle = FractalNoise(p / (1.1F * params_.diameter), 3, params_.seed + 5);
  return Lerp(Lerp(params_.fresh, params_.weathered, Saturate(0.55F + 0.3F * mottle)) * 0.75F,
              params_.fresh * 0.5F, Tidal(p));
}

}  // namespace lithogen
