#pragma once

#include "client/decode/file.h"
#include "client/decode/triangle_soup.h"

namespace lithogen::decode {

// Whether the extension is that of an OBJ, PLY, STL, glTF or FBX file.
inline bool IsMesh(const File& file) {
  return file.HasExtension({".obj", ".ply", ".stl", ".glb", ".gltf", ".fbx"});
}

// Sets the input's mesh to the file's visible faces, triangulated and with transforms applied, and
// sets the input's notes.
absl::Status ReadMesh(const File& file, const v1::FileOptions& options, v1::Input& input);

}  // namespace lithogen::decode
