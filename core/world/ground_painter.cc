#include "core/world/ground_painter.h"

#include "core/material/alluvium.h"

namespace lithogen::world {

GroundPainter::GroundPainter(const Models& models, Meshed meshed, float footprint,
                             float smallest_plant, const Context& context)
    : cover_(models.world().CoverOf(meshed)),
      footprint_(footprint),
      smallest_plant_(smallest_plant),
      context_(context),
      materials_(models.Cached(cover_.materials(), "ground")),
      sampler_(materials_,
               [&](const Material& material) { return TextureSizeFor(material, footprint); }),
      mud_(Lazy<std::shared_ptr<const CrackedMud>>::From(
          [&models](Context& job) { return models.Mud(job); })) {}

GroundPainter::Site GroundPainter::SiteAt(const GroundPoint& point) const {
  constexpr float kLeastCover = 0.2F;  // In metres. Smaller plants do not colour the ground.
  return {cover_.SoilAt(point.position, point.spacing),
          smallest_plant_ < kLeastCover ? PlantCover()
                                        : CoverOfSmallPlants(cover_, point, smallest_plant_)};
}

GroundPainter::Cover GroundPainter::CoverAt(const GroundPoint& point, const Site& site) const {
  constexpr float kFromAbove = 0.75F;  // Of what plants hide at a low angle.
  constexpr float kCrownWidth = 4;     // In metres.
  Cover cover = {cover_.Shade(point, site.soil)};
  if (cover.blend.bindings[0] == Alluvium::kMud)
    cover.mud = site.soil.mud * (1 - cover.blend.weight);
  if (site.plants.share == 0) return cover;
  // Crowns and the gaps between them speckle the ground.
  const Int3 texel = Floor(point.position / footprint_ + Splat(0.5F));
  const float speckle = Random(texel.x).Fork(texel.z).Signed() * Saturate(kCrownWidth / footprint_);
  const float share =
      Saturate(kFromAbove * site.plants.share * (1 + speckle * (1 - site.plants.share)));
  for (Vec3& color : cover.blend.colors) color = Lerp(color, site.plants.color, share);
  return cover;
}

float GroundPainter::Resolved(float period) const {
  constexpr float kFewestTexels = 14, kEnoughTexels = 70;
  return SmoothStep(kFewestTexels * footprint_, kEnoughTexels * footprint_, period);
}

void GroundPainter::Overlay(uint32_t binding, float strength, Vec3 p, Vec3 normal,
                            MaterialSample& sample) const {
  const Material& material = materials_.materials[materials_.bindings[binding].cap];
  const float weight = strength * Resolved(material.size);
  if (weight <= 0) return;
  const Projection from_above(materials_, materials_.bindings[binding], 1, 1);
  // The footprint is limited, because magnified texels would show as blots.
  constexpr float kFinestShare = 1.0F / 256;
  const MaterialSample fine =
      sampler_.texture(from_above.material, context_)
          .At(from_above.At(p), Larger(footprint_ / material.size, kFinestShare));
  sample.color = sample.color * Lerp(Splat(1), fine.color, weight);
  sample.normal +=
      (from_above.right * fine.normal.x + from_above.upward * fine.normal.y) * (weight * normal.y);
}

MaterialSample GroundPainter::At(Vec3 p, Vec3 gradient, const Cover& cover) const {
  constexpr float kCragStrength = 0.42F, kGentlestCrag = 0.2F,
                  kSteepCrag = 0.6F;                        // The last two are slopes.
  constexpr float kGritStrength = 0.7F, kGritFrom = 0.02F;  // The second is a footprint in metres.
  const Vec3 normal = NormalOf(gradient);
  const MaterialBlend& blend = cover.blend;
  MaterialSample sample = {blend.MeanColor(), normal, 1};
  const uint32_t main = blend.MainBinding();
  if (const float weight =
          Resolved(materials_.materials[materials_.bindings[main].cap].size) * (1 - cover.mud);
      weight > 0) {
    const MaterialSample fine = sampler_.Blended(blend, p, normal, footprint_, context_);
    sample = {Lerp(sample.color, fine.color, weight), Lerp(normal, fine.normal, weight),
              Lerp(1.0F, fine.roughness, weight)};
  }
  const float crags = kCragStrength * SmoothStep(kGentlestCrag, kSteepCrag, Length(gradient)) *
                      (blend.bindings[0] == Alluvium::kRock   ? 1
                       : blend.bindings[1] == Alluvium::kRock ? blend.weight
                                                              : 0);
  for (const uint32_t binding : cover_.crags())
    Overlay(binding, crags * Saturate(16 * footprint_), p, normal, sample);
  Overlay(cover_.grit(), kGritStrength * Saturate(2 - 2 * footprint_ / kGritFrom), p, normal,
          sample);
  if (const float weight = cover.mud * Resolved(CrackedMud::kPeriod); weight > 0) {
    const MaterialSample fine = mud_.Get(context_)->texture.At(
        {p.x / CrackedMud::kPeriod, p.z / CrackedMud::kPeriod}, footprint_ / CrackedMud::kPeriod);
    sample.color = sample.color * Lerp(Splat(1), fine.color, weight);
    sample.normal += Vec3{fine.normal.x, 0, -fine.normal.y} * weight;
  }
  sample.normal = Normalize(sample.normal);
  return sample;
}

MaterialSample GroundPainter::SeaAt(Vec3 p, float depth) const {
  constexpr Vec3 kDeep = {0.014F, 0.03F, 0.05F}, kShallow = {0.026F, 0.052F, 0.058F},
                 kFoam = {0.5F, 0.55F, 0.55F};
  constexpr float kRoughness = 0.3F, kMaxFoam = 0.3F;
  constexpr float kOpaqueDepth = 8, kSurfDepth = 1.2F;  // In metres.
  constexpr float kFoamFrom = 1.4F, kFoamTo = 3.4F;  // In standard deviations of the waves' height.
  Vec3 normal = kUp;
  float froth = 0;
  for (const uint32_t binding : cover_.waves()) {
    const Projection from_above(materials_, materials_.bindings[binding], 1, 1);
    const float weight = Resolved(1 / from_above.repeats_per_metre);
    if (weight == 0) break;
    const MaterialSample wave =
        sampler_.texture(from_above.material, context_)
            .At(from_above.At(p), footprint_ * from_above.repeats_per_metre);
    normal += (from_above.right * wave.normal.x + from_above.upward * wave.normal.y) * weight;
    froth += wave.height * weight;
  }
  const Vec3 water = Lerp(kShallow, kDeep, Saturate(std::sqrt(depth / kOpaqueDepth)));
  return {
      Lerp(water, kFoam,
           kMaxFoam * Saturate(1 - depth / kSurfDepth) * SmoothStep(kFoamFrom, kFoamTo, froth + 1)),
      Normalize(normal), kRoughness};
}

}  // namespace lithogen::world
