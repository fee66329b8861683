#pragma once

#include <string>

#include "core/geometry/shading.h"
#include "core/scene/scene.h"

namespace lithogen {

// A small GLB for browsers, with KHR_mesh_quantization and EXT_meshopt_compression. The scene's
// extras hold its view. `mesh` has the scene's details, and `texture` is empty unless it is
// textured.
std::string EncodeWebGlb(const Scene& scene, const Mesh& mesh, const Shading& shading,
                         const Picture& texture, const Context& context);

}  // namespace lithogen
