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
  // In units of the noise: where the curtains set in, and the mean magnitude of the runnels.
  constexpr float kThreshold = 0.6F, kEdgeStart = -0.15F, kEdgeEnd = 0.3F, kRibMean = 0.4F;
  constexpr float kInfill = 0.3F;       // The share of the relief that the clay buries.
  constexpr float kRibHeight = 0.012F;  // In metres.
  constexpr float kRibContrast = 0.2F;
  const Layer curtains = canvas.Fbm(
      {.max_wavelength_m = 0.4F, .min_wavelength_m = 0.012F, .stretch = 6, .persistence = 0.72F});
  const Layer runnels = canvas.Fbm(
      {.max_wavelength_m = 0.07F, .min_wavelength_m = 0.012F, .stretch = 7, .persistence = 0.6F});
  canvas.Paint([&](Texel& t, const Canvas::Place& at) {
    const float washed = SmoothStep(kEdgeStart, kEdgeEnd, curtains[at.index] + cover - kThreshold);
    const float rib = std::abs(runnels[at.index]) - kRibMean;
    t.height = t.height * (1 - kInfill * washed) + washed * kRibHeight * rib;
    t.color =
        Lerp(t.color, Lerp(t.color, Splat(1), 0.5F) * kWash * (1 + kRibContrast * rib), washed);
  });
}

// The features above have about twice the relief of scanned rock, which is 2 to 3% of any radius.
// They are steep so that the cavity map finds them.
void FlattenToScans(Canvas& canvas) {
  constexpr float kScale = 0.6F;
  canvas.Paint([](Texel& t, const Canvas::Place&) { t.height *= kScale; });
}

void PaintLimestone(Canvas& canvas) {
  constexpr float kChipLime = 0.6F;  // Times kLime.
  constexpr float kWashCover = 0.35F;
  AddBeds(canvas,
          {.min_thickness_m = 0.04F, .max_thickness_m = 0.45F, .relief = 0.2F, .shade = kLime});
  AddChips(canvas, {.min_width_m = 0.05F,
                    .max_width_m = 0.6F,
                    .cover = 0.32F,
                    .slope = 0.26F,
                    .shade = kLime * kChipLime});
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
  PaintWash(canvas, kWashCover);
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
  constexpr float kBedLime = 1.2F, kCrestLime = 0.6F;  // Times kLime.
  constexpr float kWashCover = 0.5F;
  AddBeds(canvas, {.min_thickness_m = 0.02F,
                   .max_thickness_m = 0.2F,
                   .relief = 0.22F,
                   .shade = kLime * kBedLime,
                   .jointing = 0.5F});
  AddBumps(canvas, {.noise = {.max_wavelength_m = 0.6F, .min_wavelength_m = 0.08F, .stretch = 0.3F},
                    .slope = 0.1F,
                    .crest_tint = kLime * kCrestLime});
  // It slakes into crumbs.
  AddChips(canvas, {.min_width_m = 0.02F,
                    .max_width_m = 0.16F,
                    .cover = 0.45F,
                    .slope = 0.4F,
                    .shade = Splat(0.13F)});
  PaintWash(canvas, kWashCover);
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
  constexpr float kFlakeLime = 0.7F, kChipLime = 0.6F;  // Times kLime.
  AddFlakes(canvas,
            {.noise = {.max_wavelength_m = 0.6F, .min_wavelength_m = 0.012F, .persistence = 0.6F},
             .thickness_m = 0.018F,
             .shade = kLime * kFlakeLime});
  AddChips(canvas, {.min_width_m = 0.04F,
                    .max_width_m = 0.4F,
                    .cover = 0.3F,
                    .slope = 0.28F,
                    .shade = kLime * kChipLime});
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
  // In metres.
  constexpr float kLimestoneRepeat = 6, kMudstoneRepeat = 3.7F, kLedgeRepeat = 4, kDebrisRepeat = 6;
  const uint32_t limestone = add("limestone", kLimestoneRepeat, 2048, PaintLimestone),
                 mudstone = add("mudstone", kMudstoneRepeat, 1024, PaintMudstone),
                 ledge = add("ledge", kLedgeRepeat, 1024, PaintLedge),
                 debris = add("debris", kDebrisRepeat, 2048, PaintDebris);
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
  constexpr float kCoarseSpacing = 0.5F, kFineSpacing = 0.1F;  // In widths of a hoodoo.
  const float resolved = SmoothStep(kCoarseSpacing * s, kFineSpacing * s, point.spacing);
  LayerSum layers = {};
  if (point.outcrop < 1) {
    // The debris comes from the beds above, and dries pale on the ribs between the gullies.
    constexpr float kPatchWidth = 0.9F, kSourceHeight = 0.3F;  // In widths of a hoodoo.
    constexpr float kChipsStart = 0.1F, kChipsEnd = 0.5F;      // In units of the noise.
    constexpr float kBedOpacity = 0.6F, kRibBrightness = 1.04F, kChipLime = 1.5F;
    constexpr Vec3 kGullyTint = {0.74F, 0.65F, 0.6F};
    const float chips =
        SmoothStep(kChipsStart, kChipsEnd,
                   resolved * Noise(p / (kPatchWidth * s), params_.seed + 2) + 0.5F * point.grain);
    const Vec3 color =
        Lerp(params_.talus, beds(p + kUp * (kSourceHeight * s * point.rib)), kBedOpacity) *
        Lerp(kGullyTint, Splat(kRibBrightness), point.rib) *
        (Splat(1) + kLime * (kChipLime * chips));
    layers.Add(slope_, color, 1 - point.outcrop);
  }
  if (point.outcrop > 0) {
    // Mud runs down the faces, and carries each bed's colour onto the one below.
    constexpr float kLongestRun = 0.6F;  // In widths of a hoodoo.
    constexpr float kOpacity = 0.8F;
    constexpr float kMeanWash = 0.3F;
    constexpr float kRunWidth = 0.13F;        // In widths of a hoodoo.
    constexpr Vec3 kRunScale = {1, 0.1F, 1};  // Of the noise's frequency, on each axis.
    const float wash = point.mud
                           ? *point.mud
                           : Saturate(kMeanWash + resolved * Noise(p * kRunScale / (kRunWidth * s),
                                                                   params_.seed + 1));
    const Vec3 bed =
        point.source
            ? beds(*point.source)
            : Lerp(beds(p), Min(beds(p + kUp * (kLongestRun * s * wash)), params_.talus) * kWash,
                   kOpacity * wash);
    constexpr float kDustStart = 0.4F, kDustEnd = 0.9F;  // Of the normal's y.
    constexpr float kDustOpacity = 0.35F, kCreviceExposure = 0.4F;
    const Vec3 dusty =
        Lerp(bed, params_.talus, kDustOpacity * SmoothStep(kDustStart, kDustEnd, point.normal.y));
    const Vec3 color =
        dusty * Lerp(kCreviceTint, Splat(1), SmoothStep(kCreviceExposure, 1, point.exposure));
    constexpr float kHardestMudstone = 1.2F, kSoftestLimestone = 1.4F;
    const float hard = SmoothStep(kHardestMudstone, kSoftestLimestone, point.hardness);
    layers.Add(hard_, color, point.outcrop * hard);
    layers.Add(soft_, color, point.outcrop * (1 - hard));
  }
  constexpr float kGrainContrast = 0.12F;
  return layers.Heaviest().Tinted(Splat(1 + kGrainContrast * point.grain));
}

}  // namespace lithogen
