#pragma once

#include <optional>

#include "core/landscape/landscape.h"

namespace lithogen {

// Describes a scene and a camera for `FindViewpoint`. The two fields share one grid.
struct ViewSearch {
  Box box;
  Heightfield skyline;   // The height of the highest surface at each node.
  Heightfield interest;  // From 0 on plain ground to 1 on the subject of the picture.
  float distance;        // The distance from the eye to the target.
  float rise;            // The tangent of the angle at which the camera looks down.
  float field_of_view;   // Vertical, in degrees.
  // The height of the target, as a fraction of the way from the lowest ground to the skyline.
  float aim = 0.6F;
  bool roams = true;           // Whether the search also tries targets away from the middle.
  bool walks_on_rock = false;  // Whether a photographer can stand on the skyline.
  Vec3 middle = {};            // The horizontal position of the target if `roams` is false.
  // The two heights that `aim` interpolates. If unset, they come from the whole scene.
  std::optional<std::pair<float, float>> levels = {};
};

// Aims the camera at the bounding box of all that has interest, from a distance of
// `distance_factor` times the size of that box.
void FrameInterest(ViewSearch& search, float distance_factor);

struct Viewpoint {
  Vec3 eye, target;
  float field_of_view;
  float azimuth;  // The bearing of the eye from the target, clockwise from north.
  Vec3 to_sun = kUp;
};

// Scores many candidate views by casting rays, and returns the one that shows the most rock, some
// sky and distant land, and the least of the scene's cut sides. In a `landscape`, which may be
// null, the eye is that of a standing person, and `rise` does not apply.
Viewpoint FindViewpoint(const ViewSearch& search, const Landscape* landscape,
                        const Context& context);

}  // namespace lithogen
