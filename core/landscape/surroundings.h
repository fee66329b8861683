#pragma once

#include "core/geometry/camera.h"
#include "core/landscape/landscape.h"
#include "core/material/asset.h"

namespace lithogen {

// The distance between the vertices of the surroundings. It grows with the distance from the scene,
// and with a camera it also follows the pixels.
class GroundSpacing {
 public:
  // `scale` is over 1 for a draft.
  GroundSpacing(const Landscape& landscape, float scale, std::optional<Camera> camera = {});

  float At(Vec3 p) const;
  const std::optional<Camera>& camera() const { return camera_; }

 private:
  Box scene_;
  float scale_;
  std::optional<Camera> camera_;
};

// The land from the sides of the scene's box to the horizon, as an open mesh with `blends`. A skirt
// hangs from its inner edge, so no gap shows where the scene's own mesh is lower.
Asset::Part MeshSurroundings(const Landscape& landscape, const GroundSpacing& spacing,
                             const Context& context);

// The surface of the sea, which is paler over the shallows. The landscape must have one.
Asset::Part MeshSea(const Landscape& landscape, const Context& context);

}  // namespace lithogen
