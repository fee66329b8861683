#pragma once

#include "core/base/picture.h"
#include "core/geometry/shading.h"
#include "core/scene/scene.h"

namespace lithogen {

struct Finish {
  const Picture& texture;  // For the UVs. Without bytes, the vertex colours stand alone.
  float roughness;
};

// Ray-traces the mesh under a sun with soft shadows and a sky with ambient occlusion.
Picture Render(const Mesh& mesh, const Shading& shading, const Finish& finish, const View& view,
               int width, int height, const Context& context);

}  // namespace lithogen
