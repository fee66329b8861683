#include "core/material/glaze.h"

#include "core/base/noise.h"

namespace lithogen {

Texel Glaze::At(const ShadingPoint& point, float footprint) const {
  constexpr float kBubble = 0.0006F;              // In metres.
  constexpr Vec3 kBody = {0.3F, 0.17F, 0.09F};    // Stoneware, where the kiln has scorched it.
  constexpr Vec3 kLight = {-0.55F, 0.7F, 0.45F};  // Any will do: a map cannot follow the lamp.
  const Vec3 p = point.position;
  // Glass absorbs by its thickness, so its colour deepens where it has pooled.
  const float thickness = 0.16F * point.patch + 0.05F * point.mottle;
  Vec3 color =
      color_ * Lerp(Splat(1), color_ / std::max(MaxComponent(color_), 1e-3F) * 0.3F, thickness);
  const float grain = footprint < kBubble
                          ? Noise(p / kBubble, seed_) * SmoothStep(kBubble, kBubble / 2, footprint)
                          : 0;
  color = color * (1 + 0.3F * SmoothStep(0.45F, 0.8F, grain));
  color = Lerp(color, stain_, 0.16F * point.loose);

  // A crack is a mirror that stands in the glass. It throws light to one side, and shades the
  // other.
  const float away = Length(point.to_crack);
  if (away < Depth()) {
    const float side = Dot(Normalize(point.to_crack, {}), kLight);
    const float sheet = SmoothStep(Depth() * (0.35F + 0.65F * std::abs(side)), 0, away) *
                        Saturate(2 * away / footprint);
    color = color * (1 + sheet * side * (side > 0 ? 0.35F : 0.15F));
    // In dark glass, the mirror is brighter than all around it, and twists in and out of sight.
    const float twist = point.mottle * side;
    color = Lerp(color, Max(color, stain_),
                 0.4F * SmoothStep(0, footprint, twist * Depth() - away) * (0.4F + 0.6F * sheet));
    // Tea and dirt work into the old cracks, in some stretches only.
    const float soaked =
        SmoothStep(0.15F, 1.1F, point.age * (0.75F + 0.45F * point.patch + 0.4F * point.mottle));
    color = Lerp(color, stain_,
                 Saturate(point.crack * (0.3F + 0.7F * soaked) +
                          0.07F * soaked * SmoothStep(Depth(), 0, away)));
  }
  // The fire leaves the surface like the peel of an orange.
  const Texel glass = {Lerp(color, stain_, point.crushed),
                       cell_ * (0.0016F * point.mottle + 0.03F * point.loose),
                       0.07F + 0.05F * point.crack + 0.5F * point.crushed};
  const Texel body = {kBody * (1 + 0.25F * point.mottle + 0.3F * grain), 0.00006F * grain - 0.0004F,
                      0.85F};
  return {Min(Max(Lerp(glass.color, body.color, point.bare), {}), Splat(1)),
          Lerp(glass.height, body.height, point.bare),
          Lerp(glass.roughness, body.roughness, point.bare)};
}

}  // namespace lithogen
