#include "core/columns/remnant.h"

#include "core/base/noise.h"
#include "core/ground/distance.h"
#include "core/ground/valleys.h"

namespace lithogen::columns {
namespace {

using Parameters = v1::ColumnsParameters;

// How a kind of scarp has retreated.
struct Scarp {
  float left;       // The fraction of the plan that the flow still covers.
  float gullies;    // Their spacing, in widths of the scene.
  float smoothing;  // Over which frost evens out its line, in gully spacings.
  float shoulder;   // How far its top falls toward its edge ...
  float swell;      // ... and with the fractal.
  float foot;       // The height of the ground under it.
};
constexpr Scarp kCliff = {0.56F, 0.3F, 0.22F, 0.1F, 0.14F, 0.07F};
constexpr Scarp kOutcrop = {0.6F, 0.5F, 0.4F, 0.03F, 0.07F, 0.05F};
constexpr Scarp kTower = {0.24F, 0.25F, 0.2F, 0.045F, 0.03F, 0.13F};

class Eroder {
 public:
  Eroder(const Config& config, const Context& context)
      : config_(config),
        context_(context),
        half_(config.box.high * Vec3{1, 0, 1}),
        span_(2 * MaxComponent(half_)),
        seed_(config.Stream(Config::kLandform).Seed()),
        plan_(config.GrowthBox(), config.diameter / 2) {}

  Remnant Block() const {
    return {Filled([](Vec3) { return 1; }), Filled([&](Vec3) { return span_; }), plan_};
  }

  // The paper's fractal terrain, drained toward a sea that has planed its low ground.
  Remnant Shore() const {
    constexpr float kSea = 0.14F, kLowest = 0.11F;
    constexpr float kPlaning = 2;  // A power of the height.
    // In widths of the scene. Base level starts at kDrainMargin beyond its box.
    constexpr float kSwellSize = 0.42F, kGullySpacing = 0.45F, kDrainMargin = 0.1F;
    constexpr float kSeawardFall = 0.9F;  // Across the scene, in values of the fractal.
    constexpr float kFractalShare = 0.65F, kValleyShare = 0.35F;  // Of the height.
    // Factors of the height under the sea and over it. The second flattens the summits.
    constexpr float kSeabedGain = 0.3F, kLandGain = 1.12F;
    const Vec3 seaward = Compass(config_.Stream(Config::kLandform).Fork(0).Uniform(0, 360));
    const Heightfield first = Filled(
        [&](Vec3 p) { return Fractal(p, kSwellSize) - kSeawardFall * Dot(p, seaward) / span_; });
    const float sea = Quantile(first, config_.box, kSea), peak = Quantile(first, config_.box, 1);
    const Heightfield rise = Drain(kGullySpacing, [&](Vec3 p) {
      return first.Sample(p) < sea || !config_.box.Grown(kDrainMargin * span_).Contains(p);
    });
    const float highest = Quantile(rise, config_.box, 1) + 1e-6F;
    Remnant shore = Block();
    shore.top = Filled([&](Vec3 p) {
      const float height = kFractalShare * (first.Sample(p) - sea) / (peak - sea + 1e-6F) +
                           kValleyShare * rise.Sample(p) / highest;
      return kLowest + (height < 0
                            ? kSeabedGain * height
                            : std::pow(Saturate(kLandGain * height), kPlaning) * (1 - kLowest));
    });
    return shore;
  }

  // The scarp has come as far as one height of the valleys that eat into the flow.
  Remnant Retreated(const Scarp& scarp, bool all_round) const {
    constexpr float kSwellSize = 0.45F, kTowerSwellSize = 0.12F;  // In widths of the scene.
    // Added to the fractal, so that little of it is clamped at 0.
    constexpr float kSwellBias = 0.6F;
    const Heightfield rise = Drain(scarp.gullies, [&](Vec3 p) {
      return all_round ? Length(p / config_.box.high) > 1 : p.z > half_.z;
    });
    Heightfield line = Smoothed(rise, scarp.smoothing * scarp.gullies * span_, context_);
    const float level = std::max(Quantile(line, config_.box, 1 - scarp.left), 1e-6F);
    Remnant remnant;
    remnant.inland =
        DistanceWithin(Filled([&](Vec3 p) { return line.Sample(p) - level; }), context_);
    const float deepest = std::max(Quantile(remnant.inland, config_.box, 1), config_.diameter);
    remnant.top = Filled([&](Vec3 p) {
      return 1 -
             scarp.shoulder * Square(1 - Saturate(remnant.inland.Sample(p) / deepest)) *
                 (all_round ? 8 : 1) -
             scarp.swell *
                 Saturate(kSwellBias + Fractal(p, all_round ? kTowerSwellSize : kSwellSize));
    });
    remnant.foot = Filled([&](Vec3 p) { return scarp.foot * Saturate(rise.Sample(p) / level); });
    return remnant;
  }

  // Streams at its two ends have rounded it to a hill.
  Remnant Hill() const {
    constexpr float kEnds = 0.4F;
    constexpr float kSmoothingWidth = 0.1F;  // In widths of the scene.
    constexpr float kCrestQuantile = 0.9F;   // Higher ground keeps its full height.
    Remnant hill = Retreated(kOutcrop, false);
    const Heightfield rise =
        Smoothed(Drain(kOutcrop.gullies, [&](Vec3 p) { return std::abs(p.x) > half_.x; }),
                 kSmoothingWidth * span_, context_);
    const float crest = Quantile(rise, config_.box, kCrestQuantile) + 1e-6F;
    hill.top = Filled([&](Vec3 p) {
      return hill.top.Sample(p) * Lerp(1.0F, kEnds, Square(1 - Saturate(rise.Sample(p) / crest)));
    });
    return hill;
  }

 private:
  template <typename Function>
  Heightfield Filled(const Function& value) const {
    Heightfield field = plan_;
    field.Fill(context_, value);
    return field;
  }

  // 1/f noise, whose widest swells are this fraction of the scene.
  float Fractal(Vec3 p, float share) const {
    constexpr float kLatticeOffset = 0.37F;  // Gradient noise is zero at its grid points.
    return FractalNoise(p / (share * span_) + Splat(kLatticeOffset), 4, seed_);
  }

  Heightfield Drain(float gullies, std::function<bool(Vec3)> is_base_level) const {
    constexpr float kBeyond = 0.15F, kNodes = 90;
    return CarveValleys({config_.box.Grown(kBeyond * span_), span_ / kNodes, gullies * span_,
                         std::move(is_base_level)},
                        config_.Stream(Config::kLandform).Fork(1), context_)
        .rise;
  }

  const Config& config_;
  const Context& context_;
  const Vec3 half_;
  const float span_;
  const uint32_t seed_;
  const Heightfield plan_;
};

}  // namespace

Remnant ErodeFlow(Parameters::Landform kind, const Config& config, const Context& context) {
  const Eroder eroder(config, context);
  switch (kind) {
    case Parameters::LANDFORM_SHORE:
      return eroder.Shore();
    case Parameters::LANDFORM_CLIFF:
      return eroder.Retreated(kCliff, /*all_round=*/false);
    case Parameters::LANDFORM_TOWER:
      return eroder.Retreated(kTower, /*all_round=*/true);
    case Parameters::LANDFORM_OUTCROP:
      return eroder.Hill();
    default:
      return eroder.Block();
  }
}

}  // namespace lithogen::columns
