#include "core/world/ground_cover.h"

#include "core/base/color.h"
#include "core/base/noise.h"
#include "core/hoodoos/hoodoos.h"
#include "core/material/alluvium.h"
#include "core/material/features.h"
#include "core/material/soil.h"
#include "core/material/tiling_material.h"
#include "core/world/caves.h"

namespace lithogen::world {
namespace {

constexpr Vec3 kBasalt = {0.07F, 0.063F, 0.058F}, kDust = {0.25F, 0.18F, 0.11F};
constexpr Vec3 kSeaBed = {0.03F, 0.035F, 0.03F}, kRedStone = {0.47F, 0.24F, 0.14F};
constexpr Vec3 kGreyCrag = {0.105F, 0.095F, 0.085F};
constexpr float kNearLava = 30;  // In metres.

void PaintWaves(Canvas& canvas) {
  AddBumps(canvas, {.noise = {.max_wavelength_m = 9,
                              .min_wavelength_m = 0.3F,
                              .stretch = 0.5F,
                              .persistence = 0.55F},
                    .slope = 0.05F,
                    .crest_tint = {}});
}

GroundModel::Traits TraitsOf(const Ground& ground, const Box& scene) {
  constexpr float kRangeRise = 0.035F;                                           // A slope.
  constexpr float kNearestRange = 2000, kShelfDepth = 30, kLargestStone = 1.1F;  // In metres.
  const float size = PlanSize(ground.box());
  GroundModel::Traits traits = {
      .scene = scene,
      .known = ground.box(),
      .plain = ground.has_sea() ? -kShelfDepth : ground.lowest(),
      .reach = size / 3,
      .ranges = RangesToHorizon(std::max(size, kNearestRange), kRangeRise, 0,
                                {0, 0, ground.has_sea() ? 2.0F : 0}),
      .beds = ground.rock().strata.get(),
      .clasts = {.largest = kLargestStone,
                 .roundness = 0.35F,
                 .colors = {kBasalt, {0.15F, 0.11F, 0.08F}, {0.27F, 0.2F, 0.14F}, kRedStone},
                 .binding = Alluvium::kRock},
      .flora = {.vegetation = 0.5F, .tufts = 0.3F, .shrubs = 0.4F, .conifers = 0.55F},
      .seed = ground.seed() + 50};
  if (!ground.has_sea()) return traits;
  traits.sea_level = 0;
  traits.flora = {.vegetation = 0.5F,
                  .tufts = 0.9F,
                  .shrubs = 0.3F,
                  .conifers = 0.4F,
                  .grass_color = {0.1F, 0.14F, 0.04F},
                  .shrub_color = {0.065F, 0.09F, 0.035F}};
  return traits;
}

}  // namespace

GroundCover::GroundCover(const Ground& ground, uint64_t seed, const Box& scene, Meshed meshed)
    : GroundModel(TraitsOf(ground, scene)),
      ground_(ground),
      strata_(*ground.rock().strata),
      meshed_(meshed),
      surface_(seed),
      limestone_(hoodoos::LimestoneOf(ground.rock().hoodoos, ground.rock().seed, strata_,
                                      surface_.surface)) {
  // Bare rock is self-similar, so its material is also laid over itself at these scales.
  constexpr std::array<float, 2> kCragScales = {4.3F, 19};
  MaterialSet& set = surface_.surface;
  const auto bind = [&](Material material) {
    const uint32_t index = set.Add(std::move(material));
    return set.Add(MaterialBinding{index, index});
  };
  for (size_t i = 0; i < crags_.size(); ++i) {
    Material crag = set.materials[set.bindings[Alluvium::kRock].cap];
    crag.name += absl::StrCat("_", i + 2);
    crag.size *= kCragScales[i];
    crag.side = 512;
    crags_[i] = bind(std::move(crag));
  }
  grit_ = bind(Sand(ground.seed()));
  constexpr float kSwellRepeat = 47, kRippleRepeat = 3.9F;  // In metres.
  Material waves = TilingMaterial(
      {.name = "swell", .size_m = kSwellRepeat, .side = 512, .headroom = 1, .seed = ground.seed()},
      PaintWaves);
  waves_[0] = bind(waves);
  waves.name = "ripples";
  waves.size = kRippleRepeat;
  waves_[1] = bind(std::move(waves));
  for (const v1::WorldData::Cave& place : ground.land().caves)
    cave_mouths_.push_back(Cave(place, ground).ToWorld(Cave::CragBox().Center()) * kPlan);
  std::ranges::sort(cave_mouths_, {}, &Vec3::x);
}

void GroundCover::CoverMudWith(Material material) {
  const uint32_t index = surface_.surface.Add(std::move(material));
  mud_ = surface_.surface.Add(MaterialBinding{index, index});
}

bool GroundCover::IsOverCave(Vec3 p) const {
  constexpr float kRadius = 10;  // In metres. The ground is open there, or within the crag.
  const auto first = std::ranges::lower_bound(cave_mouths_, p.x - kRadius, {}, &Vec3::x),
             last = std::ranges::lower_bound(cave_mouths_, p.x + kRadius, {}, &Vec3::x);
  return std::any_of(first, last, [&](Vec3 mouth) { return Length(p * kPlan - mouth) < kRadius; });
}

GroundCover::Soil GroundCover::SoilAt(Vec3 p, float footprint) const {
  constexpr float kWidestWarp = 1.3F;  // In cells.
  constexpr float kWarp = 0.5F, kMottle = 0.1F, kRatio = 3.5F;
  const Land& land = ground_.land();
  const Heightfield& grid = land.heights;
  // Domain warping roughens the borders between nodes, at every visible scale.
  const Vec3 plan = p * kPlan;
  // Beyond the world, the land has the colours of its mirror image.
  Vec3 at = plan;
  for (const int axis : {0, 2}) {
    const float half = ground_.box().high[axis];
    if (std::abs(at[axis]) > half)
      at[axis] = half - std::abs(std::remainder(at[axis] - half, 4 * half));
  }
  float mottle = 0, width = kWidestWarp * grid.spacing;
  for (uint32_t octave = 0; octave < 4 && OctaveWeight(width, footprint) > 0;
       ++octave, width /= kRatio) {
    const Vec3 warp = {Noise(plan / width, ground_.seed() + 20 + octave), 0,
                       Noise(plan / width, ground_.seed() + 30 + octave)};
    at += warp * (kWarp * OctaveWeight(width, footprint) * std::sqrt(width * grid.spacing));
    mottle += OctaveWeight(width, footprint) * warp.x * kMottle;
  }
  const Int3 node = Clamp(grid.Node(at), {}, {grid.columns - 2, 0, grid.rows - 2});
  const Vec3 within = (at - grid.Position(node.x, node.z)) / grid.spacing;
  const size_t nearest = land.NodeAt(at);
  Soil soil = {{},
               std::min<uint32_t>(land.bindings[nearest], surface_.turf),
               static_cast<Unit>(land.units[nearest]),
               0,
               0,
               mottle};
  for (int i = 0; i < 4; ++i) {
    const size_t corner = static_cast<size_t>(node.z + i / 2) * grid.columns + node.x + i % 2;
    const float weight = Saturate(i % 2 == 0 ? 1 - within.x : within.x) *
                         Saturate(i / 2 == 0 ? 1 - within.z : within.z);
    soil.color += land.colors[corner] * weight;
    soil.bedded += land.units[corner] == kBedded ? weight : 0;
    soil.mud += land.units[corner] == kCrackedMud ? weight : 0;
  }
  constexpr float kMudFrom = 0.35F, kMudTo = 0.65F;
  soil.mud = SmoothStep(kMudFrom, kMudTo, soil.mud);
  return soil;
}

// Ribs and steep faces are bare, and show their beds. Debris fills the gullies.
MaterialBlend GroundCover::OnSlope(const GroundPoint& point, const Soil& soil) const {
  constexpr float kBareFrom = 0.6F, kBareTo = 1.05F, kRibBareness = 0.2F;  // Slopes.
  constexpr float kTurfHold = 0.25F, kScreeFrom = 0.3F;                    // Likewise.
  constexpr float kGullyTone = 0.12F, kBedContrast = 0.55F, kDebrisBeds = 0.45F;
  const float slope = Length(point.slope);
  const Vec3 color =
      soil.color * (1 + soil.mottle - kGullyTone * point.crest * Smaller(2 * slope, 1));
  if (soil.unit != kBedded && soil.unit != kLimestone && slope < kScreeFrom)
    return MaterialBlend::Of(soil.binding, color);
  const bool is_turf = soil.binding == surface_.turf;
  const float bare =
      SmoothStep(kBareFrom, kBareTo,
                 slope + kRibBareness * point.crest + 2 * soil.mottle - (is_turf ? kTurfHold : 0));
  const Vec3 bed = strata_.ColorAt(point.position, point.spacing * (1 + slope));
  const float tone = Lerp(1.0F, bed.y / strata_.mean_color().y, kBedContrast);
  const Vec3 rock =
      Lerp((is_turf ? kGreyCrag : soil.color) * (tone * (1 + soil.mottle)), bed, soil.bedded);
  const bool is_scree =
      soil.binding == Alluvium::kRock && slope + 3 * soil.mottle - point.crest / 2 > 2 * kScreeFrom;
  return {
      {is_scree ? surface_.scree : soil.binding,
       soil.bedded > 0.5F ? limestone_.hard_binding() : Alluvium::kRock},
      {is_turf ? color : Lerp(color, bed, kDebrisBeds * soil.bedded * Smaller(2 * slope, 1)), rock},
      bare};
}

MaterialBlend GroundCover::InBadland(const GroundPoint& point, float rim) const {
  constexpr float kOutcropFrom = 1.1F, kOutcropTo = 1.7F;  // Slopes.
  // From afar, the shade between the hoodoos darkens them by this much.
  constexpr float kSelfShade = 0.15F;
  const float outcrop = SmoothStep(kOutcropFrom, kOutcropTo, Length(point.slope));
  return limestone_
      .Shade({.position = point.position,
              .normal = point.Normal(),
              .hardness = strata_.At(point.position).hardness,
              .exposure = 1,
              .outcrop = meshed_.hoodoos ? outcrop : Larger(outcrop, rim),
              .rib = 0.5F + point.crest / 2,
              .grain = 0,
              .spacing = point.spacing})
      .Tinted(Splat(meshed_.hoodoos ? 1 : 1 - kSelfShade * rim));
}

MaterialBlend GroundCover::WithLava(const GroundPoint& point, const Soil& soil,
                                    const MaterialBlend& beside) const {
  constexpr float kScreeReach = 9, kRaggedness = 25, kDustFrom = 8;  // In metres.
  constexpr float kLeastDust = 0.06F, kMostDust = 0.45F, kDustyHollow = -1.1F, kCleanRidge = 0.3F;
  constexpr float kColumnContrast = 0.7F;
  const Vec3 p = point.position;
  const Ground::Flow flow = ground_.FlowAt(p);
  const float inland = flow.inland + kRaggedness * soil.mottle, blur = point.spacing / 2;
  const float reach = kScreeReach * (1 - flow.causeway);
  // By the sea, turf covers the flow behind its columns.
  const float share =
      SmoothStep(-reach - blur - 1, -reach / 3, inland) *
      (ground_.has_sea() ? SmoothStep(flow.band + blur, flow.band - 1, Larger(inland, flow.inland))
                         : 1);
  if (share == 0) return beside;
  // Blown dust settles in the hollows of a flow.
  const float dust =
      ground_.has_sea()
          ? 0
          : Lerp(kLeastDust, kMostDust,
                 SmoothStep(kCleanRidge, kDustyHollow,
                            ground_.PressureRidges(p, point.spacing) + 4 * soil.mottle) *
                     Saturate((inland - flow.band) / kDustFrom));
  // A wall that is only in the ground's texture has a streak for each column.
  const auto width = static_cast<float>(2 * ground_.rock().columns.column_diameter());
  const float streak = Saturate(Length(point.slope) - 1) *
                       Noise(p * kPlan / Larger(width, 2 * point.spacing), ground_.seed() + 15);
  return Mix(
      beside,
      MaterialBlend::Of(inland < flow.band ? surface_.scree : Alluvium::kRock,
                        Lerp(kBasalt, kDust, dust) * (1 + soil.mottle + kColumnContrast * streak)),
      share);
}

MaterialBlend GroundCover::Shade(const GroundPoint& point, const Soil& soil) const {
  constexpr float kWashedTo = 1.4F, kSplashedTo = 2.6F, kRaggedness = 5;  // In metres over the sea.
  constexpr float kFullBadland = 0.2F;                                    // Of the rim.
  const Vec3 p = point.position;
  if (ground_.has_sea() && p.y <= 0) return MaterialBlend::Of(surface_.scree, kSeaBed);
  MaterialBlend blend = OnSlope(point, soil);
  if (point.beyond > 0 && PlanDistance(ground_.box(), p) > 0) return blend;
  if (mud_)
    blend = Mix(blend, MaterialBlend::Of(*mud_, blend.colors[0]), soil.mud * (1 - blend.weight));
  if (const float rim = ground_.Rim(p); rim > 0)
    blend = Mix(blend, InBadland(point, rim), SmoothStep(0, kFullBadland, rim));
  if (ground_.land().lava.Sample(p) > -kNearLava) blend = WithLava(point, soil, blend);
  if (!ground_.has_sea()) return blend;
  // Waves keep turf off the shore.
  return Mix(blend, MaterialBlend::Of(surface_.scree, kBasalt * (1 + soil.mottle)),
             SmoothStep(kSplashedTo, kWashedTo, p.y + kRaggedness * soil.mottle));
}

Habitat GroundCover::HabitatAt(const GroundPoint& point) const {
  // By unit: how stony and how fertile its ground is, and how well trees grow on it.
  struct Cover {
    float stones, soil, trees;
  };
  constexpr std::array<Cover, kSea + 1> kCovers = {{{0.3F, 0.55F, 0.45F},
                                                    {0.2F, 0.8F, 0},
                                                    {0.02F, 0.06F, 0},
                                                    {0, 0, 0},
                                                    {0.16F, 0.85F, 1},
                                                    {0.2F, 0.9F, 1},
                                                    {0.45F, 0.4F, 0},
                                                    {0.03F, 1, 0.3F},
                                                    {0.03F, 1, 0}}};
  constexpr float kLowestPlant = 2.6F,
                  kScreeReach = 8;  // In metres, over the sea and before a cliff.
  constexpr float kShadySide = 0.7F, kGullyWater = 0.3F, kUsualWater = 0.7F;
  constexpr float kTreeRunoff = 0.75F;  // Among hoodoos, plants grow only where the rock has gone.
  const Vec3 p = point.position;
  if ((ground_.has_sea() && p.y <= 0) || IsOverCave(p)) return {};
  const Soil soil = SoilAt(p, Larger(point.spacing, 2));
  const Cover& cover = kCovers[ground_.has_sea() && soil.unit == kLava ? kTurf : soil.unit];
  Habitat habitat = {.stones = cover.stones,
                     .coarseness = soil.unit == kFan ? 0.5F : 1,
                     .rock_color = soil.binding == surface_.turf
                                       ? kBasalt
                                       : Lerp(soil.color, kRedStone, Saturate(4 * soil.bedded)),
                     .soil = cover.soil,
                     .water = cover.trees * Saturate(kUsualWater + kShadySide * point.slope.z -
                                                     kGullyWater * point.crest)};
  if (const float rim = ground_.Rim(p); rim > 0) {
    habitat.soil *=
        Lerp(1.0F, SmoothStep(kTreeRunoff, 1, ground_.Runoff(p)) / 2, Saturate(3 * rim));
    habitat.stones = Lerp(habitat.stones, 0.5F, rim);
    habitat.rock_color = kRedStone;
  }
  if (ground_.land().lava.Sample(p) > -kNearLava) {
    const Ground::Flow flow = ground_.FlowAt(p);
    if (flow.inland > -1 && flow.inland < flow.band) return {};
    const float scree =
        flow.inland < 0 ? SmoothStep(-2 * kScreeReach, -kScreeReach / 2, flow.inland) : 0;
    habitat.stones = Lerp(habitat.stones, 1.0F, scree);
    habitat.coarseness = Lerp(habitat.coarseness, 1.0F, scree);
    habitat.soil *= 1 - scree;
    if (scree > 0 || flow.inland > 0) habitat.rock_color = kBasalt;
  }
  if (ground_.has_sea() && p.y < kLowestPlant) return {.stones = 1, .rock_color = kBasalt};
  return habitat;
}

}  // namespace lithogen::world
