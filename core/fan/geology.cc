#include "core/fan/geology.h"

#include "core/base/color.h"
#include "core/base/noise.h"

namespace lithogen::fan {
namespace {

// Half the width of the transition from west to east, as a fraction of the map's width.
constexpr double kTransitionHalfWidth = 0.02;

Stratum StratumAt(const Geology::Layer& layer, const Geology::LateralVariation& variation) {
  Stratum material = layer.west;
  material.hardness *= variation.patch * Lerp(1.0F, layer.east_hardness, variation.east);
  material.infiltration *= Lerp(1.0F, layer.east_infiltration, variation.east) / variation.patch;
  return material;
}

}  // namespace

Geology::Geology(const Config& config, const Context& context)
    : alluvium_(Read(config.parameters.alluvium())),
      transition_half_width_(kTransitionHalfWidth * config.width),
      patches_(config.MakeGrid(129)),
      hardness_(config.hardness),
      fault_(config) {
  float bottom = 0;
  for (const v1::GroundLayer& layer : config.parameters.layers()) {
    layers_.push_back(Read(layer));
    layers_.back().bottom = bottom += static_cast<float>(layer.thickness());
  }
  layers_.back().bottom = kInfinity;
  if (config.terrain == nullptr)
    belt_hardness_ = static_cast<float>(config.parameters.belt_hardness());
  const uint32_t seed = config.Stream(Config::kPatches).Seed();
  const auto patchiness = static_cast<float>(config.parameters.patchiness());
  patches_.Fill(context, [&](Vec3 p) {
    return std::exp(patchiness * FractalNoise(p / (14 * patches_.spacing), 3, seed));
  });
}

Geology::Layer Geology::Read(const v1::GroundLayer& layer) {
  constexpr Vec3 kDefaultColor = {0.2F, 0.16F, 0.12F};  // Linear RGB.
  Layer read = {{.instability = static_cast<float>(layer.instability()),
                 .infiltration = static_cast<float>(layer.infiltration()),
                 .color = layer.has_color() ? LinearColor(layer.color()) : kDefaultColor}};
  if (layer.has_hardness()) read.west.hardness = static_cast<float>(layer.hardness());
  if (layer.has_porosity()) read.west.porosity = static_cast<float>(layer.porosity());
  if (layer.has_east_infiltration())
    read.east_infiltration = static_cast<float>(layer.east_infiltration());
  if (layer.has_east_hardness()) read.east_hardness = static_cast<float>(layer.east_hardness());
  return read;
}

Geology::LateralVariation Geology::VariationAt(Vec3 p) const {
  constexpr float kMinHardness = 0.05F;  // A black mask leaves this fraction of the hardness.
  // The hard belt has its full strength up to this distance behind the front, and fades out by
  // twice the distance. It is in thicknesses of the range.
  constexpr float kBeltWidth = 0.22F;
  const float behind = fault_.DistanceBehind(p) / fault_.thickness();
  return {
      SmoothStep(-transition_half_width_, transition_half_width_, p.x), patches_.Sample(p),
      Lerp(1.0F, belt_hardness_, behind > 0 ? SmoothStep(2 * kBeltWidth, kBeltWidth, behind) : 0) *
          std::max(hardness_.At(p), kMinHardness)};
}

Stratum Geology::Rock(const LateralVariation& variation, float depth) const {
  Stratum rock = StratumAt(
      *std::ranges::find_if(layers_, [&](const Layer& layer) { return !(depth >= layer.bottom); }),
      variation);
  rock.hardness *= variation.belt;
  return rock;
}

Stratum Geology::Alluvium(const LateralVariation& variation) const {
  return StratumAt(alluvium_, variation);
}

float Geology::DistanceToAquitard(const LateralVariation& variation, float depth,
                                  float infiltration_above) const {
  constexpr float kAquitardRatio = 0.2F;
  float top = depth;
  for (const Layer& layer : layers_) {
    if (layer.bottom <= depth) continue;
    // Water that reaches the last layer ponds on it too.
    if (std::isinf(layer.bottom) ||
        StratumAt(layer, variation).infiltration < kAquitardRatio * infiltration_above)
      break;
    top = layer.bottom;
  }
  return top - depth;
}

}  // namespace lithogen::fan
