#pragma once

#include <string>

#include "core/material/model.h"
#include "core/scene/scene.h"

// Binary glTF 2.0 without extensions. The buffers go straight into the file; a glTF library would
// copy each of them twice.
namespace lithogen {

// A node for each part, at its pivot, and a camera if the view is from inside.
std::string EncodeGlb(const Model& model, const View& view, const Origin& origin,
                      const Context& context);

// A mesh of triangles or of lines.
std::string EncodePreviewGlb(const Mesh& mesh);

}  // namespace lithogen
