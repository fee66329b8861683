#pragma once

#include "core/scene/scene.h"

namespace lithogen::cracks {

// The camera looks down on a `flat` square, and across at anything else.
inline View ChooseView(const Box& box, bool flat) {
  const float span = Length(box.Size());
  View view = {box.Center() + (flat ? Vec3{0.06F, 0.26F, 0.4F} : Vec3{0.65F, 0.5F, 1.35F}) * span,
               box.Center(), 35, Normalize({-0.7F, flat ? 0.42F : 0.8F, flat ? -0.1F : 0.7F}),
               Splat(0.05F)};
  if (flat) view.target.z += 0.06F * span;
  return view;
}

}  // namespace lithogen::cracks
