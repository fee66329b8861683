#pragma once

#include <optional>

#include "core/geometry/heightfield.h"

namespace lithogen {

// A scene as a photographer would scout it. The two fields share one lattice.
struct Prospect {
  Box box;
  Heightfield skyline;   // The top of all that stands.
  Heightfield interest;  // From 0 on plain ground to 1 on what the picture is of.
  float distance;        // Of the eye from what it looks at.
  float rise;            // The tangent of the angle at which it looks down.
  float field_of_view;   // Vertical, in degrees.
  float aim = 0.6F;  // The share of the way from the lowest ground to the skyline that it looks at.
  bool roams = true;    // It may look at a part of the scene, and not only at the middle.
  bool in_sea = false;  // What lies around the scene is worth seeing.
  Vec3 middle = {};     // What one that does not roam looks at, in plan.
  std::optional<std::pair<float, float>> levels = {};  // To aim between, if not the whole scene's.
};

// Has the camera look at all that is of interest and no more, from `sizes` times its size.
void FrameInterest(Prospect& prospect, float sizes);

struct Viewpoint {
  Vec3 eye, target;
  float azimuth = 0;  // Of the eye from the target, clockwise from north.
};

// The one of many trial views that has the most rock, some sky, and the least of the scene's cut
// sides.
Viewpoint FindViewpoint(const Prospect& prospect, const Context& context);

}  // namespace lithogen
