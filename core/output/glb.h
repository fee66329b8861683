#pragma once

#include <string>
#include <vector>

#include "core/geometry/shading.h"
#include "core/scene/scene.h"

// Binary glTF 2.0 without extensions: positions, normals, vertex colours and one rock material.
// The buffers go straight into the file; a glTF library would copy each of them twice.
namespace lithogen {

// All of a file but its binary data, whose size is a multiple of four.
std::string BeginGlb(std::string json, size_t binary_bytes);

// `shading` is that of the scene's mesh, and `details` holds all its details.
// `texture` is a PNG for the mesh's UVs, or empty.
std::string EncodeGlb(const Scene& scene, const Shading& shading, const Mesh& details,
                      const std::string& texture, const Context& context);

// One node for each piece, placed at its pivot.
std::string EncodePiecesGlb(const std::vector<Piece>& pieces, float roughness,
                            const Context& context);

// A mesh of triangles or of lines.
std::string EncodePreviewGlb(const Mesh& mesh);

}  // namespace lithogen
