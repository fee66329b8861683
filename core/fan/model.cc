#include "core/fan/model.h"

#include "core/base/color.h"
#include "core/base/lazy.h"
#include "core/base/noise.h"
#include "core/geology/gullies.h"
#include "core/geometry/terrain_block.h"
#include "core/material/alluvium.h"

namespace lithogen::fan {
namespace {

// A stream looks half wet at this fraction of the greatest flow.
constexpr float kHalfWetFlow = 0.008F;
// The sides and the bottom of the block show the deepest rock, darkened by this factor.
constexpr float kSideShade = 0.6F;
// Sediment starts to hide the rock, and hides it fully, at these fractions of the relief.
constexpr float kCoverStart = 0.0002F, kCoverFull = 0.004F;
// The amplitude of the noise in the layers, as a fraction of their depth, and its wavelength, as
// a fraction of the map.
constexpr float kLayerNoise = 0.3F, kLayerNoiseLength = 0.02F;
// The range of concavity, in cells, that is shaded from ridge to hollow. It is narrower on
// sediment, whose relief is lower.
constexpr float kRockHollowRange = 0.5F, kSedimentHollowRange = 0.06F;
// The greatest dampness at a spring and along a stream, from 0 to 1.
constexpr float kSpringDampness = 0.7F, kStreamDampness = 0.8F;

// The toe of a fan fades over a blur of so many passes on a grid of so many samples, which takes
// this share of the grain size. Its tongues are this fraction of the map wide.
constexpr int kToeSamples = 129, kToePasses = 24;
constexpr float kToeFading = 0.85F, kTongueWidth = 0.014F;
constexpr float kMeanderCells = 6;

// What only the colours need.
struct ShadingFields {
  Geology geology;
  Heightfield smooth;        // The heights, blurred.
  Heightfield spread_grain;  // The grain size, blurred over the width of a fan's toe.
  Heightfield flow;          // Blurred, so that a river does not follow the grid.
  float half_wet_flow, deepest_mud;
};

class Model : public FanModel {
 public:
  Model(std::shared_ptr<const SimulationResult> result, Heightfield heights, const Config& config,
        const Inputs& inputs)
      : FanModel({.bounds = BlockBox(heights, config.lowest), .crease_degrees = 65}),
        result_(std::move(result)),
        heights_(std::move(heights)),
        parameters_(config.parameters),
        inputs_(inputs),
        config_(parameters_, inputs_, config.seed),
        seed_(config.Stream(Config::kColors).Seed()),
        alluvium_(LinearColor(parameters_.plant_color()), heights_.spacing, seed_,
                  config_.BedThickness()),
        channels_(result_->land, heights_, config_) {
    materials_ = alluvium_.MakeMaterials();
  }

  const Channels& channels() const override { return channels_; }

  // Gullies and channels that are too small for the simulation's grid cut the range and the fans.
  float Height(Vec3 p, float spacing) const override {
    constexpr float kGullyDepth = 0.1F;
    constexpr float kMaxDetailSpacing = 0.99F;  // In cells: just under 1, to allow for rounding.
    const float cell = heights_.spacing, height = heights_.SampleCubic(p) + config_.lowest;
    if (spacing >= kMaxDetailSpacing * cell) return height;
    const float finer = SmoothStep(cell, cell / 2, spacing);
    return height + finer * channels_.At(p, spacing).offset +
           CutGullies(p, heights_.Slope(p, cell),
                      {.widest = 2 * cell,
                       .narrowest = 4 * spacing,
                       .depth = kGullyDepth * finer,
                       .seed = seed_})
               .offset;
  }

  void PrepareSurface(const Context& context) const override { fields_.Get(context); }

  SurfaceSample SampleSurface(const SurfacePoint& point) const override {
    const auto& [geology, smooth, spread_grain, spread_flow, half_wet_flow, deepest_mud] =
        fields_.value();
    const TerrainState& land = result_->land;
    const Vec3 p = point.position * Vec3{1, 0, 1};
    const Geology::LateralVariation variation = geology.VariationAt(p);
    if (point.on_cut)
      return {MaterialBlend::Of(Alluvium::kRock, geology.Rock(variation, 1e6F).color * kSideShade)};
    const float cell = heights_.spacing,
                extent = static_cast<float>(std::max(config_.width, config_.depth));
    const float cover =
        SmoothStep(kCoverStart, kCoverFull, land.sediment.Sample(p) / config_.relief);
    // Noise perturbs the boundaries between the layers.
    const float depth =
        land.eroded.Sample(p) *
        (1 + kLayerNoise * FractalNoise(p / (kLayerNoiseLength * extent), 3, seed_));
    constexpr float kMeanderAmplitude = 1.5F;  // In cells.
    const Vec3 meander = Vec3{Noise(p / (kMeanderCells * cell), seed_), 0,
                              Noise(p / (kMeanderCells * cell), ~seed_)} *
                         (kMeanderAmplitude * cell);
    const float flow = spread_flow.SampleCubic(p + meander);
    // Single floods carry gravel past the toe in tongues, and lay sand between them.
    // A second octave has this weight, and is this many times narrower.
    constexpr float kFineTongueWeight = 0.6F, kTongueLacunarity = 3.3F;
    constexpr float kTongueContrast = 1.1F;  // In natural logarithms of the grain size.
    const float tongues =
        channels_.Streaks(p, kTongueWidth * extent) +
        kFineTongueWeight * channels_.Streaks(p, kTongueWidth * extent / kTongueLacunarity);
    const float grain = Lerp(land.grain.Sample(p), spread_grain.Sample(p), kToeFading) *
                        std::exp(kTongueContrast * tongues);
    // Between floods, water runs only below the springs, where the water table is at the surface.
    const float wet =
        parameters_.groundwater()
            ? flow / (flow + half_wet_flow) * (1 - config_.GravelFraction(land.grain.Sample(p)))
            : 0;
    const float springs = result_->springs.Sample(p) / static_cast<float>(parameters_.rainfall());
    return {alluvium_.Shade(
        {.position = point.position,
         .rock = geology.Rock(variation, depth).color,
         .sediment = geology.Alluvium(variation).color,
         .slope = Length(heights_.Slope(p, cell)),
         .hollow =
             Saturate(0.5F + (smooth.Sample(p) - heights_.Sample(p)) /
                                 (cell * Lerp(kRockHollowRange, kSedimentHollowRange, cover))),
         .cover = cover,
         .grain_size = Saturate(grain) * static_cast<float>(parameters_.grain_size() / 1000),
         .age = land.age.Sample(p),
         .playa = Saturate(land.mud.Sample(p) / deepest_mud),
         .stream = wet,
         .damp = std::max(kSpringDampness * SmoothStep(0, 3, springs), kStreamDampness * wet),
         .downhill = -smooth.Slope(p, 3 * cell),
         .thread = channels_.At(p, point.spacing).thread})};
  }

 private:
  const std::shared_ptr<const SimulationResult> result_;
  const Heightfield heights_;
  const Parameters parameters_;
  const Inputs inputs_;
  const Config config_;
  const uint32_t seed_;
  const Alluvium alluvium_;
  const Channels channels_;
  const Lazy<ShadingFields> fields_ = Lazy<ShadingFields>::From([this](Context& job) {
    const TerrainState& land = result_->land;
    ShadingFields fields = {Geology(config_, job),
                            heights_,
                            land.grain.Resampled(config_.MakeGrid(kToeSamples), job),
                            land.flow,
                            kHalfWetFlow * std::ranges::max(land.flow.values) + 1e-20F,
                            std::max(std::ranges::max(land.mud.values), 10 * config_.min_cover)};
    fields.smooth.Blur(3);
    fields.spread_grain.Blur(kToePasses);
    fields.flow.Blur(2);
    return fields;
  });
};

}  // namespace

std::shared_ptr<const FanModel> MakeModel(std::shared_ptr<const SimulationResult> result,
                                          const Parameters& parameters, const Inputs& inputs,
                                          uint64_t seed) {
  Heightfield heights = result->land.Heights();
  return std::make_shared<const Model>(std::move(result), std::move(heights),
                                       Config(parameters, inputs, seed), inputs);
}

}  // namespace lithogen::fan
