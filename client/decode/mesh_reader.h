#pragma once

#include <filesystem>

#include "client/decode/triangle_soup.h"

namespace lithogen::decode {

// Whether the extension is that of an OBJ, PLY, STL, glTF or FBX file.
bool IsMeshName(const std::filesystem::path& path);

// Sets the input's mesh to all the file's faces, triangulated and with transforms applied, and sets
// the input's notes.
absl::Status ReadMesh(const std::filesystem::path& path, const MeshHints& hints, v1::Input& input);

}  // namespace lithogen::decode
