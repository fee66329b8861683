#pragma once

#include <string>

#include "core/material/asset.h"
#include "core/scene/scene.h"

namespace lithogen {

// A small GLB for browsers, with KHR_mesh_quantization and EXT_meshopt_compression. The parts,
// which have no pivots, become one mesh, and the scene's extras hold the view. The maps lose
// quality, down to a floor, until the file has at most `max_bytes`.
std::string EncodeWebGlb(const Asset& model, const View& view, const Origin& origin,
                         size_t max_bytes, const Context& context);

// The same with KHR_mesh_quantization alone, which viewers read with no decoder. The model has
// baked maps, and may have no parts. The scatter is in EXT_mesh_gpu_instancing.
std::string EncodeTileGlb(const Asset& model, const Scatter& scatter, const Origin& origin,
                          const Context& context);

}  // namespace lithogen
