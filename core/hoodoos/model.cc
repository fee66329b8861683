#include "core/hoodoos/model.h"

#include "core/base/color.h"
#include "core/base/noise.h"
#include "core/hoodoos/rock_sdf.h"
#include "core/material/limestone.h"

namespace lithogen::hoodoos {
namespace {

// In joint spacings.
constexpr float kPitWidth = 0.11F, kPitDepth = 0.012F, kVisibilityRadius = 0.3F;
constexpr float kWidestRill = 0.3F, kNarrowestRill = 0.025F;
constexpr float kRillDepth = 0.1F;  // As a fraction of the distance between two.

}  // namespace

Model::Model(std::shared_ptr<const Badland> land, const Config& config, const Context& context)
    : RockModel({.bounds = config.box,
                 .crease_degrees = 50,
                 .walls = BoxWalls::kShortRuns,
                 .keep = config.frame.inputs().surface ? Keep::kLargest : Keep::kOnFloor,
                 .visibility_radius = kVisibilityRadius * config.spacing}),
      land_(std::move(land)),
      parameters_(config.parameters),
      config_(parameters_, config.seed, config.frame.inputs()),
      seed_(config.Stream(Config::kColors).Seed()),
      soil_(LinearColor(parameters_.talus_color())),
      strata_(MakeStratigraphy(config_)),
      hardness_colors_(parameters_),
      knobs_(MakeKnobs(config_, context)),
      limestone_(
          {soil_, config_.spacing, strata_.dip(), seed_},
          [this](Vec3 p, float spacing) { return SlopeColor(p, spacing); }, materials_),
      smooth_ground_(land_->talus.ground) {
  materials_.roughness = 1;
  smooth_ground_.Blur(4);
}

MeshingHints Model::FillSdf(SparseSdf& sdf, Fidelity /*fidelity*/, Context& context) const {
  FillRockSdf(*land_, config_, knobs_, sdf, context);
  return {};
}

Gullies Model::Rills(Vec3 p, float spacing) const {
  const float s = config_.spacing;
  // The user's own ground keeps its shape.
  const float depth = kRillDepth * Saturate(static_cast<float>(parameters_.rain())) *
                      SmoothStep(0, s, land_->terrain.room.Sample(p));
  return CutGullies(p, smooth_ground_.Slope(p, smooth_ground_.spacing),
                    {.widest = kWidestRill * s,
                     .narrowest = Larger(2 * spacing, kNarrowestRill * s),
                     .depth = depth,
                     .seed = seed_});
}

SurfaceSample Model::SampleSurface(const SurfacePoint& point) const {
  // Heights over the talus at which the rock is bare, in joint spacings.
  constexpr float kOutcropStart = 0.01F, kOutcropEnd = 0.06F, kBoulderOutcropEnd = 0.02F;
  constexpr float kRibHeight = 0.09F;  // From a hollow of the talus to a rib, in joint spacings.
  constexpr float kRillWeight = 0.3F;  // Of a rill's crest, in `rib`.
  constexpr float kTalusPitting = 0.3F, kOutcropPittingGain = 0.7F;  // Shares of the pits' depth.
  const Vec3 p = point.position;
  const float s = config_.spacing;
  Limestone::ShadingPoint site = {p, point.normal, land_->BedHardness(p), point.visibility, 1, 0,
                                  0};
  if (point.on_cut)
    return {MaterialBlend::Of(limestone_.Shade(site).MainBinding(), BedColor(p, 0))};
  const float ground = land_->talus.ground.Sample(p);
  site.outcrop = SmoothStep(kOutcropStart * s, kOutcropEnd * s, p.y - ground);
  if (point.label != 0) {
    site.source = land_->talus.boulders[point.label - 1].source;
    site.hardness = land_->BedHardness(*site.source);
    site.outcrop = SmoothStep(0, kBoulderOutcropEnd * s, p.y - ground);
  }
  if (site.outcrop > 0 && !site.source && !config_.IsDistant()) site.mud = land_->Mud(p);
  site.grain = point.Resolves(kPitWidth * s) * Noise(p * Vec3{1, 2, 1} / (kPitWidth * s), seed_);
  Gullies rills;
  if (site.outcrop < 1) {
    rills = Rills(p, point.spacing);
    site.rib = Saturate(0.5F + (ground - smooth_ground_.Sample(p)) / (kRibHeight * s) +
                        kRillWeight * rills.crest);
  }
  const float depth = kPitDepth * s * Saturate(static_cast<float>(parameters_.ruggedness()));
  return {
      limestone_.Shade(site),
      point.normal * (site.grain * depth * (kTalusPitting + kOutcropPittingGain * site.outcrop)) +
          kUp * (rills.offset * (1 - site.outcrop))};
}

Vec3 Model::BedColor(Vec3 p, float spacing) const {
  const bool per_block =
      parameters_.bedding() != Parameters::BEDDING_CONTINUOUS && PlanDistance(config_.box, p) == 0;
  return per_block ? hardness_colors_.At(land_->BedHardness(p))
                   : Min(strata_.ColorAt(p, spacing), Splat(1));
}

// The beds do not go on into the user's own ground.
Vec3 Model::SlopeColor(Vec3 p, float spacing) const {
  const Vec3 color = BedColor(p, spacing);
  if (!config_.frame.is_on_site()) return color;
  const float half = config_.spacing / 2;
  return Lerp(soil_, color, SmoothStep(-half, half, land_->terrain.room.Sample(p)));
}

}  // namespace lithogen::hoodoos
