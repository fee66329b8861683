#pragma once

#include <string>

#include "core/material/asset.h"
#include "core/scene/scene.h"

// Binary glTF 2.0 that requires no extension. The buffers go straight into the file; a glTF library
// would copy each of them twice.
namespace lithogen {

// A node for each part, at its pivot, and a camera if the view is from inside.
std::string EncodeGlb(const Asset& model, const View& view, const Origin& origin,
                      const Context& context);

// The same with colours as floats, since Godot 3.2 reads normalized integers as white.
std::string EncodeEngineGlb(const Asset& model, const Context& context);

// A node for each prototype, with its instances in EXT_mesh_gpu_instancing. They must be ordered by
// prototype, and each prototype must have some. A reader without the extension gets the prototypes.
std::string EncodeInstancedGlb(const Asset& prototypes, std::span<const Instance> instances,
                               const Context& context);

// A mesh of triangles or of lines.
std::string EncodePreviewGlb(const Mesh& mesh);

}  // namespace lithogen
