#pragma once

#include "core/base/image.h"
#include "core/landscape/scatter.h"
#include "core/scene/scene.h"

namespace lithogen {

// All that a picture shows.
struct RenderScene {
  std::vector<Asset::Part> meshes;
  Scatter scatter;
  MaterialSet materials;
  View view;
  bool has_surroundings = false;  // Among the meshes. Without them, the rock stands on a plane.
};

// Ray-traces a scene under a sun and a sky, or by its lamps, with one bounce of indirect light.
Image Render(const RenderScene& scene, int width, int height, const Context& context);

}  // namespace lithogen
