#include "core/material/glaze.h"

#include "core/base/noise.h"

namespace lithogen {

Texel Glaze::At(const ShadingPoint& point, float footprint) const {
  constexpr float kBubble = 0.0006F;              // In metres.
  constexpr Vec3 kBody = {0.3F, 0.17F, 0.09F};    // Stoneware, where the kiln has scorched it.
  constexpr Vec3 kLight = {-0.55F, 0.7F, 0.45F};  // Any will do: a map cannot follow the lamp.
  const Vec3 p = point.position;
  // Glass absorbs by its thickness, so its colour deepens where it has pooled.
  constexpr float kPatchPooling = 0.16F, kMottlePooling = 0.05F;  // Relative changes of thickness.
  constexpr float kPooledTransmittance = 0.3F;                    // Of the brightest channel.
  const float thickness = kPatchPooling * point.patch + kMottlePooling * point.mottle;
  Vec3 color =
      color_ * Lerp(Splat(1), color_ / std::max(MaxComponent(color_), 1e-3F) * kPooledTransmittance,
                    thickness);
  const float grain = footprint < kBubble
                          ? Noise(p / kBubble, seed_) * SmoothStep(kBubble, kBubble / 2, footprint)
                          : 0;
  constexpr float kBubbleStart = 0.45F, kBubbleEnd = 0.8F;  // Of `grain`.
  constexpr float kBubbleBrightening = 0.3F, kLooseOpacity = 0.16F;
  color = color * (1 + kBubbleBrightening * SmoothStep(kBubbleStart, kBubbleEnd, grain));
  color = Lerp(color, stain_, kLooseOpacity * point.loose);

  // A crack is a mirror that stands in the glass. It throws light to one side, and shades the
  // other.
  const float away = Length(point.to_crack);
  if (away < Depth()) {
    constexpr float kMinSheetWidth = 0.35F, kSheetWidthRange = 0.65F;  // Shares of the depth.
    constexpr float kSheetBrightening = 0.35F, kSheetDarkening = 0.15F;
    const float side = Dot(Normalize(point.to_crack, {}), kLight);
    const float sheet =
        SmoothStep(Depth() * (kMinSheetWidth + kSheetWidthRange * std::abs(side)), 0, away) *
        Saturate(2 * away / footprint);
    color = color * (1 + sheet * side * (side > 0 ? kSheetBrightening : kSheetDarkening));
    // In dark glass, the mirror is brighter than all around it, and twists in and out of sight.
    constexpr float kGlintOpacity = 0.4F;
    constexpr float kMinGlint = 0.4F, kGlintRange = 0.6F;  // Shares of that opacity.
    const float twist = point.mottle * side;
    color = Lerp(color, Max(color, stain_),
                 kGlintOpacity * SmoothStep(0, footprint, twist * Depth() - away) *
                     (kMinGlint + kGlintRange * sheet));
    // Tea and dirt work into the old cracks, in some stretches only.
    constexpr float kMeanSoak = 0.75F, kSoakByPatch = 0.45F,
                    kSoakByMottle = 0.4F;  // Times the age.
    constexpr float kSoakStart = 0.15F, kSoakEnd = 1.1F;
    constexpr float kMinStain = 0.3F, kStainRange = 0.7F, kHaloStain = 0.07F;  // Opacities.
    const float soaked = SmoothStep(
        kSoakStart, kSoakEnd,
        point.age * (kMeanSoak + kSoakByPatch * point.patch + kSoakByMottle * point.mottle));
    color = Lerp(color, stain_,
                 Saturate(point.crack * (kMinStain + kStainRange * soaked) +
                          kHaloStain * soaked * SmoothStep(Depth(), 0, away)));
  }
  // The fire leaves the surface like the peel of an orange.
  constexpr float kPeelRelief = 0.0016F, kLooseLift = 0.03F;  // In cells.
  constexpr float kGlassRoughness = 0.07F, kCrackRoughening = 0.05F, kPowderRoughening = 0.5F;
  const Texel glass = {
      Lerp(color, stain_, point.crushed),
      cell_ * (kPeelRelief * point.mottle + kLooseLift * point.loose),
      kGlassRoughness + kCrackRoughening * point.crack + kPowderRoughening * point.crushed};
  constexpr float kBodyMottleContrast = 0.25F, kBodyGrainContrast = 0.3F, kBodyRoughness = 0.85F;
  constexpr float kBodyGrainRelief = 0.00006F, kGlazeThickness = 0.0004F;  // In metres.
  const Texel body = {kBody * (1 + kBodyMottleContrast * point.mottle + kBodyGrainContrast * grain),
                      kBodyGrainRelief * grain - kGlazeThickness, kBodyRoughness};
  return {Min(Max(Lerp(glass.color, body.color, point.bare), {}), Splat(1)),
          Lerp(glass.height, body.height, point.bare),
          Lerp(glass.roughness, body.roughness, point.bare)};
}

}  // namespace lithogen
