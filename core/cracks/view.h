#pragma once

#include "core/scene/scene.h"

namespace lithogen::cracks {

// The camera looks down on a `flat` square, and across at anything else.
inline View ChooseView(const Box& box, bool flat) {
  // From the box's centre, in diagonals of the box.
  constexpr Vec3 kFlatEye = {0.06F, 0.26F, 0.4F}, kSolidEye = {0.65F, 0.5F, 1.35F};
  constexpr float kFlatTargetShift = 0.06F;
  // The directions to the sun. A low one shows the relief of a square.
  constexpr Vec3 kFlatSun = {-0.7F, 0.42F, -0.1F}, kSolidSun = {-0.7F, 0.8F, 0.7F};
  constexpr float kGroundGrey = 0.05F;  // In linear RGB.
  const float span = Length(box.Size());
  View view = {box.Center() + (flat ? kFlatEye : kSolidEye) * span, box.Center(), 35,
               Normalize(flat ? kFlatSun : kSolidSun), Splat(kGroundGrey)};
  if (flat) view.target.z += kFlatTargetShift * span;
  return view;
}

}  // namespace lithogen::cracks
