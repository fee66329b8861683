#include "core/world/ground_painter.h"

#include "core/base/noise.h"
#include "core/material/alluvium.h"
#include "core/material/asset.h"
#include "core/world/cracked_mud.h"

namespace lithogen::world {
namespace {

constexpr Vec3 kDeepSea = {0.014F, 0.03F, 0.05F}, kShallowSea = {0.026F, 0.048F, 0.056F},
               kFoam = {0.5F, 0.55F, 0.55F};
// Bare rock is self-similar, so its material is also layered over itself at these scales. A tile
// that is too coarse for the smallest scale is then still as rough as its finer neighbour.
constexpr std::array<float, 3> kCragSizes = {3.1F, 9.7F, 29};
constexpr float kCragStrength = 0.42F;

MaterialSample SampleSea(Vec3 p, float depth, float footprint) {
  Vec3 gradient;
  float froth = 0;
  for (const float length : {23.0F, 6.1F, 1.7F, 0.45F, 0.13F, 0.04F}) {
    const float weight = Saturate(length / (3 * footprint) - 1);
    if (weight == 0) break;
    const Vec3 wave = {Noise(p * Vec3{0.5F, 0, 1} / length, 1), 0,
                       Noise(p * Vec3{0.5F, 0, 1} / length, 2)};
    gradient += wave * (0.09F * weight);
    froth += wave.x * weight;
  }
  const Vec3 water = Lerp(kShallowSea, kDeepSea, Saturate(std::sqrt(depth / 8)));
  return {
      Lerp(water, kFoam, 0.35F * SmoothStep(1.0F, 1.7F, 0.6F * froth + Saturate(1.2F - depth / 2))),
      NormalOf(gradient), 0.3F};
}

}  // namespace

GroundPainter::GroundPainter(const Workshop& workshop, float footprint, const Context& context)
    : ground_(workshop.world().ground),
      footprint_(footprint),
      context_(context),
      mud_(CrackedMud(workshop.world().seed)) {
  const auto texture = [&](const Material& material, int side) {
    return Lazy<MipTexture>::From([&workshop, &material, side](Context& job) {
      return workshop.TextureOf("ground", material, side, job);
    });
  };
  for (const Material& material : ground_.surface().materials)
    textures_.push_back(texture(material, TextureSizeFor(material, footprint)));
  const Material& rock =
      ground_.surface().materials[ground_.surface().bindings[Alluvium::kRock].cap];
  for (const float size : kCragSizes)
    crags_.push_back(texture(rock, TextureSizeFor(rock, footprint / size)));
  mud_texture_ = texture(mud_, mud_.side);
}

// The normal is in the world's frame, as if the ground were level.
MaterialSample GroundPainter::SampleTiled(const Lazy<MipTexture>& texture, float size,
                                          const MaterialBinding& binding, Vec3 p,
                                          float footprint) const {
  MaterialSample sample = texture.Get(context_).At(
      WarpUv({Dot(p, binding.across) / size, Dot(p, binding.front) / size}), footprint / size);
  sample.normal =
      binding.across * sample.normal.x - binding.front * sample.normal.y + kUp * sample.normal.z;
  return sample;
}

MaterialSample GroundPainter::At(Vec3 p, Vec3 gradient) const {
  const Ground::GroundSample here = ground_.SampleSurface(p, Length(gradient), footprint_);
  if (here.depth > 0) return SampleSea(p, here.depth, footprint_);
  MaterialSample sample = {here.color, NormalOf(gradient), 1};
  const MaterialBinding& binding = ground_.surface().bindings[here.binding];
  // A material fades out as its period shrinks to a few texels, where its tiling would show as a
  // grid.
  const auto add = [&](const Lazy<MipTexture>& texture, float size, float footprint,
                       float strength = 1) {
    const float weight = strength * Saturate(std::log2(size / (14 * footprint_)) / 3);
    if (weight == 0) return;
    const MaterialSample fine = SampleTiled(texture, size, binding, p, footprint);
    sample.color = sample.color * Lerp(Splat(1), fine.color, weight);
    sample.normal += fine.normal * Vec3{weight, 0, weight};
    sample.roughness = Lerp(sample.roughness, fine.roughness, weight);
  };
  add(textures_[binding.cap], ground_.surface().materials[binding.cap].size,
      here.cracked ? std::max(footprint_, 0.4F) : footprint_);
  const float steep = kCragStrength * SmoothStep(0.15F, 0.55F, Length(gradient));
  for (size_t i = 0; i < kCragSizes.size() && here.binding == Alluvium::kRock; ++i) {
    // The footprint is limited, because magnified texels would show as blots.
    const float size = kCragSizes[i] * ground_.surface().materials[binding.cap].size;
    add(crags_[i], size, std::max(footprint_, size / 200), steep);
  }
  if (here.cracked) add(mud_texture_, mud_.size, footprint_);
  sample.normal = Normalize(sample.normal);
  return sample;
}

}  // namespace lithogen::world
