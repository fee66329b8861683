#include "core/material/limestone.h"

#include "core/base/noise.h"
#include "core/material/features.h"
#include "core/material/tiling_material.h"

namespace lithogen {
namespace {

constexpr float kHeadroom = 1.55F;
constexpr float kWidestFineBedded = 7;               // A hoodoo, in metres.
constexpr Vec3 kLime = {0.1F, 0.17F, 0.22F};         // More lime is paler, and less red.
constexpr Vec3 kWash = {0.93F, 0.77F, 0.68F};        // Red clay, from the beds above.
constexpr Vec3 kCreviceTint = {0.62F, 0.5F, 0.45F};  // It gathers where no rain washes.

// Rain carries clay down a face, and it dries as a curtain of runnels.
void PaintWash(Canvas& canvas, float cover) {
  const Layer curtains = canvas.Fbm(
      {.max_wavelength_m = 0.4F, .min_wavelength_m = 0.012F, .stretch = 6, .persistence = 0.72F});
  const Layer runnels = canvas.Fbm(
      {.max_wavelength_m = 0.07F, .min_wavelength_m = 0.012F, .stretch = 7, .persistence = 0.6F});
  canvas.Paint([&](Texel& t, const Canvas::Place& at) {
    const float washed = SmoothStep(-0.15F, 0.3F, curtains[at.index] + cover - 0.6F);
    const float rib = std::abs(runnels[at.index]) - 0.4F;
    t.height = t.height * (1 - 0.3F * washed) + washed * 0.012F * rib;
    t.color = Lerp(t.color, Lerp(t.color, Splat(1), 0.5F) * kWash * (1 + 0.2F * rib), washed);
  });
}

// The features above have about twice the relief of scanned rock, which is 2 to 3% of any radius.
// They are steep so that the cavity map finds them.
void FlattenToScans(Canvas& canvas) {
  constexpr float kScale = 0.6F;
  canvas.Paint([](Texel& t, const Canvas::Place&) { t.height *= kScale; });
}

void PaintLimestone(Canvas& canvas) {
  AddBeds(canvas,
          {.min_thickness_m = 0.04F, .max_thickness_m = 0.45F, .relief = 0.2F, .shade = kLime});
  AddChips(canvas, {.min_width_m = 0.05F,
                    .max_width_m = 0.6F,
                    .cover = 0.32F,
                    .slope = 0.26F,
                    .shade = kLime * 0.6F});
  AddFlakes(canvas, {.noise = {.max_wavelength_m = 0.5F,
                               .min_wavelength_m = 0.012F,
                               .stretch = 0.4F,
                               .persistence = 0.62F},
                     .thickness_m = 0.009F,
                     .shade = kLime * 0.5F});
  const Layer porous =
      canvas.Fbm({.max_wavelength_m = 1, .min_wavelength_m = 0.15F, .stretch = 0.2F});
  AddPits(canvas, {.scatter = {.min_width_m = 0.008F,
                               .max_width_m = 0.07F,
                               .cover = 0.07F,
                               .angularity = 0.7F,
                               .elongation = 1.8F,
                               .mask = &porous,
                               .threshold = -0.1F},
                   .depth_radii = 0.7F,
                   .darkness = 0.35F});
  AddCracks(canvas, {.strokes = {.per_square_metre = 0.9F,
                                 .length_m = 1.1F,
                                 .width_m = 0.006F,
                                 .wander_rad = 0.4F,
                                 .heading_rad = kPi / 2,
                                 .spread_rad = 0.35F,
                                 .joints = 20},
                     .darkness = 0.55F});
  PaintWash(canvas, 0.35F);
  AddBumps(canvas, {.noise = {.max_wavelength_m = 0.05F,
                              .min_wavelength_m = 0.003F,
                              .stretch = 0.7F,
                              .persistence = 0.8F},
                    .slope = 0.075F,
                    .crest_tint = Splat(0.17F)});
  canvas.DarkenCavities({.radius_m = 0.08F, .strength = 0.4F});
  FlattenToScans(canvas);
}

void PaintMudstone(Canvas& canvas) {
  AddBeds(canvas, {.min_thickness_m = 0.02F,
                   .max_thickness_m = 0.2F,
                   .relief = 0.22F,
                   .shade = kLime * 1.2F,
                   .jointing = 0.5F});
  AddBumps(canvas, {.noise = {.max_wavelength_m = 0.6F, .min_wavelength_m = 0.08F, .stretch = 0.3F},
                    .slope = 0.1F,
                    .crest_tint = kLime * 0.6F});
  // It slakes into crumbs.
  AddChips(canvas, {.min_width_m = 0.02F,
                    .max_width_m = 0.16F,
                    .cover = 0.45F,
                    .slope = 0.4F,
                    .shade = Splat(0.13F)});
  PaintWash(canvas, 0.5F);
  AddBumps(canvas, {.noise = {.max_wavelength_m = 0.03F,
                              .min_wavelength_m = 0.003F,
                              .stretch = 0.6F,
                              .persistence = 0.85F},
                    .slope = 0.1F,
                    .crest_tint = Splat(0.2F)});
  canvas.DarkenCavities({.radius_m = 0.05F, .strength = 0.4F});
  FlattenToScans(canvas);
}

// The top or the underside of a ledge: plates that part along the beds.
void PaintLedge(Canvas& canvas) {
  AddFlakes(canvas,
            {.noise = {.max_wavelength_m = 0.6F, .min_wavelength_m = 0.012F, .persistence = 0.6F},
             .thickness_m = 0.018F,
             .shade = kLime * 0.7F});
  AddChips(canvas, {.min_width_m = 0.04F,
                    .max_width_m = 0.4F,
                    .cover = 0.3F,
                    .slope = 0.28F,
                    .shade = kLime * 0.6F});
  AddPits(canvas, {.scatter = {.min_width_m = 0.008F,
                               .max_width_m = 0.06F,
                               .cover = 0.025F,
                               .angularity = 0.6F,
                               .elongation = 1.7F},
                   .depth_radii = 0.7F,
                   .darkness = 0.3F});
  AddCracks(canvas, {.strokes = {.per_square_metre = 2,
                                 .length_m = 0.8F,
                                 .width_m = 0.006F,
                                 .wander_rad = 0.5F,
                                 .joints = 16},
                     .darkness = 0.5F});
  AddBumps(canvas,
           {.noise = {.max_wavelength_m = 0.04F, .min_wavelength_m = 0.004F, .persistence = 0.85F},
            .slope = 0.09F,
            .crest_tint = Splat(0.2F)});
  canvas.DarkenCavities({.radius_m = 0.08F, .strength = 0.4F});
  FlattenToScans(canvas);
}

// Clay that swells and dries to a crust, under chips of limestone that creep down in trains.
void PaintDebris(Canvas& canvas) {
  AddBumps(canvas, {.noise = {.max_wavelength_m = 0.5F, .min_wavelength_m = 0.06F},
                    .slope = 0.025F,
                    .crest_tint = kLime * 0.5F});
  AddBumps(canvas,
           {.noise = {.max_wavelength_m = 0.04F, .min_wavelength_m = 0.004F, .persistence = 0.85F},
            .slope = 0.1F,
            .crest_tint = Splat(0.22F)});
  AddCracks(canvas, {.strokes = {.per_square_metre = 90,
                                 .length_m = 0.13F,
                                 .width_m = 0.003F,
                                 .wander_rad = 0.7F,
                                 .joints = 5},
                     .darkness = 0.35F});
  const Layer trains =
      canvas.Fbm({.max_wavelength_m = 0.7F, .min_wavelength_m = 0.15F, .persistence = 0.7F});
  ScatterClasts(canvas, {.scatter = {.min_width_m = 0.008F,
                                     .max_width_m = 0.03F,
                                     .cover = 0.14F,
                                     .angularity = 1,
                                     .elongation = 1.7F},
                         .height_radii = 0.6F,
                         .tint = {1.03F, 1.08F, 1.12F},
                         .variety = 0.18F,
                         .roughness = 0.9F});
  ScatterClasts(canvas, {.scatter = {.min_width_m = 0.02F,
                                     .max_width_m = 0.2F,
                                     .cover = 0.11F,
                                     .angularity = 1,
                                     .elongation = 1.7F,
                                     .mask = &trains,
                                     .threshold = -0.35F},
                         .height_radii = 0.65F,
                         .tint = {1.1F, 1.22F, 1.36F},
                         .variety = 0.18F,
                         .roughness = 0.9F});
  canvas.DarkenCavities({.radius_m = 0.06F, .strength = 0.35F});
}

}  // namespace

Limestone::Limestone(const Params& params, Beds beds, MaterialSet& surface)
    : params_(params), beds_(std::move(beds)) {
  // Joints lie further apart in thicker beds, which shed larger rubble.
  const float coarseness = std::max(params.scale / kWidestFineBedded, 1.0F);
  const auto add = [&](const char* name, float size, int side, void (*paint)(Canvas&)) {
    Material material = TilingMaterial(
        {.name = name, .size_m = size, .side = side, .headroom = kHeadroom, .seed = params.seed},
        paint);
    material.size *= coarseness;
    return surface.Add(std::move(material));
  };
  const uint32_t limestone = add("limestone", 6, 2048, PaintLimestone),
                 mudstone = add("mudstone", 3.7F, 1024, PaintMudstone),
                 ledge = add("ledge", 4, 1024, PaintLedge),
                 debris = add("debris", 6, 2048, PaintDebris);
  // One box for the whole scene, sheared by the dip, keeps the thin beds in line.
  const auto bind = [&](uint32_t wall, uint32_t cap) {
    return surface.Add(MaterialBinding{.wall = wall, .cap = cap, .up = kUp + params.dip});
  };
  hard_ = bind(limestone, ledge);
  soft_ = bind(mudstone, ledge);
  slope_ = bind(mudstone, debris);
}

MaterialBlend Limestone::Shade(const ShadingPoint& point) const {
  const Vec3 p = point.position;
  const float s = params_.scale;
  const auto beds = [&](Vec3 at) { return beds_(at, point.spacing); };
  const float resolved = SmoothStep(0.5F * s, 0.1F * s, point.spacing);
  LayerSum layers = {};
  if (point.outcrop < 1) {
    // The debris comes from the beds above, and dries pale on the ribs between the gullies.
    const float chips = SmoothStep(
        0.1F, 0.5F, resolved * Noise(p / (0.9F * s), params_.seed + 2) + 0.5F * point.grain);
    const Vec3 color = Lerp(params_.talus, beds(p + kUp * (0.3F * s * point.rib)), 0.6F) *
                       Lerp(Vec3{0.74F, 0.65F, 0.6F}, Splat(1.04F), point.rib) *
                       (Splat(1) + kLime * (1.5F * chips));
    layers.Add(slope_, color, 1 - point.outcrop);
  }
  if (point.outcrop > 0) {
    // Mud runs down the faces, and carries each bed's colour onto the one below.
    constexpr float kLongestRun = 0.6F;  // In widths of a hoodoo.
    constexpr float kOpacity = 0.8F;
    const float wash = point.mud
                           ? *point.mud
                           : Saturate(0.3F + resolved * Noise(p * Vec3{1, 0.1F, 1} / (0.13F * s),
                                                              params_.seed + 1));
    const Vec3 bed =
        point.source
            ? beds(*point.source)
            : Lerp(beds(p), Min(beds(p + kUp * (kLongestRun * s * wash)), params_.talus) * kWash,
                   kOpacity * wash);
    const Vec3 dusty = Lerp(bed, params_.talus, 0.35F * SmoothStep(0.4F, 0.9F, point.normal.y));
    const Vec3 color = dusty * Lerp(kCreviceTint, Splat(1), SmoothStep(0.4F, 1, point.exposure));
    constexpr float kHardestMudstone = 1.2F, kSoftestLimestone = 1.4F;
    const float hard = SmoothStep(kHardestMudstone, kSoftestLimestone, point.hardness);
    layers.Add(hard_, color, point.outcrop * hard);
    layers.Add(soft_, color, point.outcrop * (1 - hard));
  }
  return layers.Heaviest().Tinted(Splat(1 + 0.12F * point.grain));
}

}  // namespace lithogen
