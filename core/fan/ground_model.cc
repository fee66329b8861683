#include "core/fan/ground_model.h"

#include "core/base/color.h"
#include "core/base/noise.h"
#include "core/material/alluvium.h"

namespace lithogen::fan {
namespace {

Vec3 MeanRockColor(const Parameters& p) {
  Vec3 sum;
  for (const v1::GroundLayer& layer : p.layers()) sum += LinearColor(layer.color());
  return sum / static_cast<float>(p.layers_size());
}

GroundModel::Traits TraitsOf(const TerrainModel& model, const SimulationResult& result,
                             const Config& config) {
  constexpr float kLargestGrains = 5;  // Debris flows carry boulders of so many mean grain sizes.
  // In sizes of the scene.
  constexpr float kBlendReach = 0.6F, kFarDistance = 1.1F, kNearRangeWidth = 1.2F,
                  kValleySpacing = 0.2F;
  constexpr float kFarRelief = 0.85F;  // Scales the far ranges' height with the scene's relief.
  // Factors of the rock's colour, for three kinds of stone.
  constexpr float kVarnishedShade = 0.4F, kWeatheredShade = 0.75F;
  constexpr Vec3 kFreshTint = {1.1F, 1.2F, 1.35F};
  const Parameters& p = config.parameters;
  const Box box = model.traits().bounds;
  const float size = PlanSize(box);
  const Vec3 rock = MeanRockColor(p), plants = LinearColor(p.plant_color());
  GroundModel::Traits traits = {
      .scene = box,
      .known = box,
      .plain = config.lowest + std::ranges::min(result.land.Heights().values),
      .reach = kBlendReach * size,
      .ranges = RangesToHorizon(kFarDistance * size, kFarRelief * config.relief / size, 0),
      .gully_depth = 0.2F,
      .clasts = {.largest = kLargestGrains * static_cast<float>(p.grain_size() / 1000),
                 .roundness = 0.35F,
                 .colors = {rock * kVarnishedShade, rock * kWeatheredShade, rock * kFreshTint},
                 .binding = Alluvium::kRock},
      .flora = {.vegetation = static_cast<float>(p.vegetation()),
                .tufts = 0.08F,
                .shrubs = 0.35F,
                .shrub_color = plants},
      .seed = config.Stream(Config::kLandscape).Seed()};
  traits.ranges.push_back({.inner = 0,
                           .outer = kNearRangeWidth * size,
                           .height = config.relief,
                           .valley_spacing = kValleySpacing * size,
                           .cover = 0.4F,
                           .toward = config.terrain == nullptr ? Vec3{0, 0, -1} : Vec3{}});
  return traits;
}

class Ground : public GroundModel {
 public:
  Ground(std::shared_ptr<const FanModel> model, std::shared_ptr<const SimulationResult> result,
         const Config& config)
      : GroundModel(TraitsOf(*model, *result, config)),
        model_(std::move(model)),
        result_(std::move(result)),
        vegetation_(config.vegetation),
        cell_(result_->land.initial.spacing),
        rock_(MeanRockColor(config.parameters)),
        sediment_(LinearColor(config.parameters.alluvium().color())),
        grain_size_(config.parameters.grain_size() / 1000),
        rainfall_(config.parameters.rainfall()),
        min_cover_(config.min_cover),
        alluvium_(LinearColor(config.parameters.plant_color()), cell_,
                  config.Stream(Config::kColors).Seed(), config.BedThickness()) {}

  const MaterialSet& materials() const override { return model_->materials(); }
  void Prepare(const Context& context) const override { model_->PrepareSurface(context); }
  float Height(Vec3 p, float spacing) const override { return model_->Height(p, spacing); }

  // Floods drop their coarsest load first, and old surfaces are varnished. Salt bears no plant.
  Habitat HabitatAt(const GroundPoint& point) const override {
    // The stones' cover and coarseness on a bar, and how a thread's bed and a levee change them.
    constexpr float kBarStones = 0.6F, kThreadStoneLoss = 0.45F;
    constexpr float kBarCoarseness = 0.8F, kThreadFining = 0.4F, kLeveeCoarsening = 1.2F;
    // Factors of the rock's colour. Stones beyond the scene are all weathered.
    constexpr float kFreshShade = 1.1F, kWeatheredShade = 0.75F, kVarnishedShade = 0.45F;
    constexpr float kBedrockSoil = 0.4F, kThreadSoilLoss = 0.8F;  // Shares of the soil on a bar.
    constexpr float kYoungMoisture = 0.7F;  // Of a surface that has just been flooded.
    const Vec3 p = point.position;
    if (point.beyond > 0)
      return {.stones = 0.3F, .rock_color = rock_ * kWeatheredShade, .soil = 0.5F, .water = 0.3F};
    const TerrainState& land = result_->land;
    const float dry = SmoothStep(min_cover_, 0, land.mud.Sample(p)),
                loose = SmoothStep(0, min_cover_, land.sediment.Sample(p));
    const float age = Saturate(land.age.Sample(p));
    const auto [offset, thread, levee] = model_->channels().At(p, point.spacing);
    return {
        .stones = dry * Lerp(kBarStones - kThreadStoneLoss * thread, 1.0F, levee),
        .coarseness = Lerp(1.0F,
                           Saturate(land.grain.Sample(p)) *
                               (kBarCoarseness - kThreadFining * thread + kLeveeCoarsening * levee),
                           loose),
        .rock_color = rock_ * Lerp(kFreshShade, kVarnishedShade, age * (1 - thread)),
        .soil = vegetation_.At(p) * dry * Lerp(kBedrockSoil, 1.0F, loose) *
                (1 - kThreadSoilLoss * thread),
        .water = Saturate(kYoungMoisture * (1 - age) + result_->springs.Sample(p) / rainfall_)};
  }

  // Near the scene, it fades into the mirror image of the scene's own colours.
  MaterialBlend Shade(const GroundPoint& point) const override {
    constexpr float kFade = 0.1F;        // Of the scene's size.
    constexpr float kPatchWidth = 0.2F;  // Likewise.
    // The share of the fade's width that the patches change.
    constexpr float kFadeVariation = 0.6F;
    // Steeper ground is coarser.
    constexpr float kGravelSlopeStart = 0.01F, kGravelSlopeEnd = 0.12F;
    constexpr float kMeanAge = 0.35F, kCrestAging = 0.8F;  // Ages run from 0 to 1.
    const Vec3 p = point.position;
    const Box& box = traits_.scene;
    const float size = PlanSize(box), slope = Length(point.slope);
    const float patches = FractalNoise(p / (kPatchWidth * size), 5, traits_.seed);
    const MaterialBlend own = alluvium_.Shade(
        {.position = p,
         .rock = rock_,
         .sediment = sediment_,
         .slope = slope,
         .hollow = 0.5F - 0.5F * point.crest,
         .cover = SmoothStep(0.2F, 0.1F, slope),
         .grain_size = grain_size_ * SmoothStep(kGravelSlopeStart, kGravelSlopeEnd, slope),
         .age = Saturate(kMeanAge + 0.5F * patches + kCrestAging * point.crest),
         .playa = 0,
         .stream = 0,
         .damp = 0,
         .downhill = -point.slope,
         .spacing = point.spacing});
    const float share = SmoothStep(kFade * size * (1 + kFadeVariation * patches), 0, point.beyond);
    if (share == 0) return own;
    const Vec3 nearest = Min(Max(p, box.low), box.high);
    Vec3 mirrored = Min(Max(nearest * 2 - p, box.low), box.high);
    mirrored.y = p.y;
    return Mix(own, model_->SampleSurface({mirrored, point.Normal()}).blend, share);
  }

 private:
  const std::shared_ptr<const FanModel> model_;
  const std::shared_ptr<const SimulationResult> result_;
  const Mask vegetation_;
  const float cell_;
  const Vec3 rock_, sediment_;
  const float grain_size_, rainfall_, min_cover_;
  const Alluvium alluvium_;
};

}  // namespace

std::shared_ptr<const GroundModel> MakeGroundModel(std::shared_ptr<const FanModel> model,
                                                   std::shared_ptr<const SimulationResult> result,
                                                   const Config& config) {
  return std::make_shared<const Ground>(std::move(model), std::move(result), config);
}

}  // namespace lithogen::fan
