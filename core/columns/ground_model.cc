#include "core/columns/ground_model.h"

#include "core/base/color.h"
#include "core/base/noise.h"

namespace lithogen::columns {
namespace {

using Parameters = v1::ColumnsParameters;

// The direction in which the rock's top rises.
Vec3 Landward(const Landform& land, const Box& box) {
  constexpr float kBearingStep = 22.5F;   // In degrees.
  constexpr float kSampleRadius = 0.35F;  // In sizes of the box.
  Vec3 sum;
  for (int i = 0; i < 16; ++i) {
    const Vec3 way = Compass(kBearingStep * static_cast<float>(i));
    sum += way * land.top.Sample(way * box.Size() * kSampleRadius);
  }
  return Normalize(sum, {0, 0, -1});
}

GroundModel::Traits GroundTraitsOf(const Model& model) {
  constexpr float kMaxStone = 3;                              // In metres.
  constexpr float kColumnWidth = 1.3F, kLargestStone = 1.2F;  // In diameters.
  constexpr float kPlainDrop = 0.02F;  // Under the rock's foot, in heights of the rock.
  constexpr float kBlendReach = 0.7F;  // In sizes of the known ground.
  constexpr float kCliffEdgeBlur = 0.2F, kEdgeBlur = 1.1F;  // In metres per metre.
  constexpr float kGrassBrightness = 1.3F;                  // Relative to the turf.
  const Config& config = model.config();
  const Parameters& p = config.parameters;
  const Landform& land = model.land();
  const Box known = config.frame.KnownGround();
  const float size = std::max(PlanSize(known), 3 * land.height),
              foot = std::ranges::min(land.foot.values);
  const Vec3 rubble = Lerp(LinearColor(p.rock_color()), LinearColor(p.weathered_color()), 0.5F),
             turf = LinearColor(p.ground_color());
  GroundModel::Traits traits = {
      .scene = config.box,
      .known = known,
      .plain = foot - kPlainDrop * land.height,
      .reach = kBlendReach * size,
      .edge_blur = KindOf(config) == Parameters::LANDFORM_CLIFF ? kCliffEdgeBlur : kEdgeBlur,
      .gully_depth = 0.085F,
      .column_width = kColumnWidth * config.diameter,
      .sea_level = config.SeaLevel(),
      .clasts = {.largest = std::min(kLargestStone * config.diameter, kMaxStone),
                 .roundness = 0.1F,
                 .elongation = 1.1F,
                 .colors = {rubble * 0.55F, rubble * 0.85F, rubble * 1.25F},
                 .binding = FaceBindings::kBedrock},
      .flora = {.vegetation = static_cast<float>(p.vegetation()),
                .tufts = 0.8F,
                .shrubs = 0.6F,
                .conifers = 0.45F,
                .grass_color = turf * kGrassBrightness,
                .shrub_color = {0.07F, 0.09F, 0.04F}},
      .seed = config.Stream(Config::kLandscape).Seed()};
  if (traits.sea_level) {
    // The bed falls away, and the waves round its boulders. No tree stands the salt wind.
    constexpr float kSeaDepth = 0.14F;     // In sizes.
    constexpr float kLandwardBias = 1.7F;  // How strictly the ranges keep to the land's side.
    constexpr float kCoastRise = 0.085F, kCoastMesa = 0.85F;  // See RangesToHorizon.
    constexpr float kBoulderRoundness = 0.8F;
    const Vec3 landward = Landward(land, config.box) * kLandwardBias;
    traits.plain = *traits.sea_level - kSeaDepth * size;
    traits.ranges = RangesToHorizon(9 * size, kCoastRise, kCoastMesa, landward);
    traits.ranges.push_back({.inner = 0,
                             .outer = 12 * size,
                             .height = 0.5F * size,
                             .valley_spacing = 3 * size,
                             .toward = landward});
    traits.clasts.roundness = kBoulderRoundness;
    traits.flora.conifers = traits.flora.shrubs = 0;
    return traits;
  }
  // The far ranges: their distance in sizes, their height over that, and how flat their tops are.
  constexpr float kFarDistance = 2.6F, kFarRise = 0.06F, kTowerFarRise = 0.025F, kFarMesa = 0.7F;
  // The near hills: their height in heights of the rock, and the flatness of their tops.
  constexpr float kHillHeight = 0.75F, kTowerHillHeight = 0.2F;
  constexpr float kHillMesa = 0.9F, kTowerHillMesa = 0.2F;
  constexpr float kValleySpacing = 0.9F;  // In sizes.
  const bool stands_alone = KindOf(config) == Parameters::LANDFORM_TOWER;
  traits.ranges =
      RangesToHorizon(kFarDistance * size, stands_alone ? kTowerFarRise : kFarRise, kFarMesa);
  traits.ranges.push_back({.inner = 0,
                           .outer = 3 * size,
                           .height = (stands_alone ? kTowerHillHeight : kHillHeight) * land.height,
                           .valley_spacing = kValleySpacing * size,
                           .cover = 0.45F,
                           .mesa = stands_alone ? kTowerHillMesa : kHillMesa});
  return traits;
}

class Ground : public GroundModel {
 public:
  explicit Ground(std::shared_ptr<const Model> model)
      : GroundModel(GroundTraitsOf(*model)),
        model_(std::move(model)),
        land_(model_->land()),
        config_(model_->config()),
        vegetation_(config_.frame.MaskOf("vegetation")),
        flows_(Stratigraphy::Interbedded(Larger(kFlowThickness, land_.height / 8),
                                         Splat(kFlowContrast), {}, Random(traits_.seed))) {
    traits_.beds = &flows_;
  }

  const MaterialSet& materials() const override { return model_->materials(); }

  float Height(Vec3 p, float /*spacing*/) const override {
    if (PlanDistance(config_.box, p) > 0 && config_.frame.is_on_site())
      return config_.frame.Footing(p);
    return land_.ground.Sample(p);
  }

  Habitat HabitatAt(const GroundPoint& point) const override {
    constexpr float kLevelMoisture = 0.45F, kMoisturePerSlope = 1.5F;
    const Vec3 p = point.position;
    const float d = config_.diameter, slope = Length(point.slope);
    if (point.beyond == 0 && land_.Depth(p) > -d / 4) return {};
    const float bare = Bareness(point);
    return {.stones = Lerp(0.1F, 0.85F, bare),
            .rock_color = traits_.clasts.colors[1],
            .soil = vegetation_.At(p) * (1 - bare) *
                    SmoothStep(0, d, p.y - traits_.sea_level.value_or(-kInfinity)),
            .water = Saturate(kLevelMoisture + kMoisturePerSlope * slope - 0.5F * point.crest)};
  }

  MaterialBlend Shade(const GroundPoint& point) const override {
    constexpr Vec3 kCoastalTurf = {0.042F, 0.056F, 0.018F}, kDryTint = {1.7F, 1.15F, 1.1F};
    constexpr float kLushTint = 0.85F;
    // On a rib; negated in a gully.
    constexpr float kCrestDryness = 0.4F, kCrestBrightening = 0.3F;
    constexpr float kWallSlopeStart = 0.85F, kWallSlopeEnd = 1.2F;  // Rock replaces the ground.
    const Vec3 p = point.position;
    const float size = PlanSize(config_.box);
    MaterialBlend ground = model_->GroundBlend(p, Bareness(point));
    // From afar, only the larger patches of greener and drier grass show.
    const Vec3 turf =
        traits_.sea_level ? kCoastalTurf : LinearColor(config_.parameters.ground_color());
    const float dry =
        kCrestDryness * point.crest + 0.5F + FractalNoise(p / (3 * size), 5, traits_.seed);
    ground.colors[0] =
        Lerp(ground.colors[0], turf * Lerp(Splat(kLushTint), kDryTint, Saturate(dry)),
             SmoothStep(0, size / 2, point.beyond));
    const Vec3 rock = traits_.clasts.colors[0] * kWallShade * flows_.ColorAt(p, point.spacing) *
                      (1 + kCrestBrightening * point.crest);
    return Mix(ground, MaterialBlend::Of(FaceBindings::kBedrock, rock),
               SmoothStep(kWallSlopeStart, kWallSlopeEnd, Length(point.slope)));
  }

 private:
  static constexpr float kWallShade = 0.7F;     // Joints that the mesh lacks darken a wall.
  static constexpr float kFlowThickness = 4;    // In metres.
  static constexpr float kFlowContrast = 0.4F;  // Of the flows' tints, about a mean of 1.

  // Storms keep a band of the shore bare.
  float Bareness(const GroundPoint& point) const {
    constexpr float kFarSlopeWeight = 0.75F;  // Grass holds steeper slopes beyond the scene.
    constexpr float kStormBandTop = 4.5F, kFullyBareTop = 2.5F;  // In heights of the tide.
    const Vec3 p = point.position;
    const float bare =
        model_->Bareness(p, Length(point.slope) * (point.beyond > 0 ? kFarSlopeWeight : 1), 1);
    if (!traits_.sea_level) return bare;
    const auto tide = static_cast<float>(config_.parameters.tide_height());
    return Larger(bare, SmoothStep(kStormBandTop * tide, kFullyBareTop * tide,
                                   p.y + tide * Noise(p / (6 * tide), 0)));
  }

  const std::shared_ptr<const Model> model_;
  const Landform& land_;
  const Config& config_;
  const Mask vegetation_;
  const Stratigraphy flows_;
};

}  // namespace

std::shared_ptr<const GroundModel> MakeGroundModel(std::shared_ptr<const Model> model) {
  return std::make_shared<const Ground>(std::move(model));
}

}  // namespace lithogen::columns
