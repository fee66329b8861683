#include "core/fan/geology.h"

#include "core/base/color.h"
#include "core/base/noise.h"

namespace lithogen::fan {
namespace {

Stratum At(const Geology::Layer& layer, const Geology::Site& site) {
  Stratum material = layer.west;
  material.hardness *= site.patch * Lerp(1.0F, layer.east_hardness, site.east);
  material.infiltration *= Lerp(1.0F, layer.east_infiltration, site.east) / site.patch;
  return material;
}

}  // namespace

Geology::Geology(const Setting& setting, const Context& context)
    : alluvium_(Read(setting.parameters.alluvium())),
      border_(0.02 * setting.width),
      patches_(setting.Lattice(129)),
      hardness_(setting.hardness),
      fault_(setting) {
  float bottom = 0;
  for (const v1::GroundLayer& layer : setting.parameters.layers()) {
    layers_.push_back(Read(layer));
    layers_.back().bottom = bottom += static_cast<float>(layer.thickness());
  }
  layers_.back().bottom = kInfinity;
  if (setting.terrain == nullptr)
    belt_hardness_ = static_cast<float>(setting.parameters.belt_hardness());
  const uint32_t seed = setting.Stream(Setting::kPatches).Seed();
  const auto patchiness = static_cast<float>(setting.parameters.patchiness());
  patches_.Fill(context, [&](Vec3 p) {
    return std::exp(patchiness * FractalNoise(p / (14 * patches_.spacing), 3, seed));
  });
}

Geology::Layer Geology::Read(const v1::GroundLayer& layer) {
  Layer read = {
      {.instability = static_cast<float>(layer.instability()),
       .infiltration = static_cast<float>(layer.infiltration()),
       .color = layer.has_color() ? LinearColor(layer.color()) : Vec3{0.2F, 0.16F, 0.12F}}};
  if (layer.has_hardness()) read.west.hardness = static_cast<float>(layer.hardness());
  if (layer.has_porosity()) read.west.porosity = static_cast<float>(layer.porosity());
  if (layer.has_east_infiltration())
    read.east_infiltration = static_cast<float>(layer.east_infiltration());
  if (layer.has_east_hardness()) read.east_hardness = static_cast<float>(layer.east_hardness());
  return read;
}

Geology::Site Geology::SiteAt(Vec3 p) const {
  constexpr float kSoftest = 0.05F;  // What a black mask leaves of the hardness.
  // In thicknesses of the range, behind its front: the belt is whole to here, and gone by twice
  // this.
  constexpr float kBelt = 0.22F;
  const float behind = fault_.Behind(p) / fault_.thickness();
  return {SmoothStep(-border_, border_, p.x), patches_.Sample(p),
          Lerp(1.0F, belt_hardness_, behind > 0 ? SmoothStep(2 * kBelt, kBelt, behind) : 0) *
              std::max(hardness_.At(p), kSoftest)};
}

Stratum Geology::Rock(const Site& site, float depth) const {
  Stratum rock = At(
      *std::ranges::find_if(layers_, [&](const Layer& layer) { return !(depth >= layer.bottom); }),
      site);
  rock.hardness *= site.belt;
  return rock;
}

Stratum Geology::Alluvium(const Site& site) const { return At(alluvium_, site); }

float Geology::ToTightLayer(const Site& site, float depth, float infiltration_above) const {
  constexpr float kTightShare = 0.2F;
  float top = depth;
  for (const Layer& layer : layers_) {
    if (layer.bottom <= depth) continue;
    // Water that reaches the last layer ponds on it too.
    if (std::isinf(layer.bottom) || At(layer, site).infiltration < kTightShare * infiltration_above)
      break;
    top = layer.bottom;
  }
  return top - depth;
}

}  // namespace lithogen::fan
