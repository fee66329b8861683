#pragma once

#include <filesystem>

#include "client/decode/soup.h"

namespace lithogen::decode {

// Whether the name ends like that of an OBJ, PLY, STL, glTF or FBX file.
bool IsMeshName(const std::filesystem::path& path);

// Sets the input's mesh to all the file's faces, as triangles in their places, and its notes.
absl::Status ReadMesh(const std::filesystem::path& path, const MeshHints& hints, v1::Input& input);

}  // namespace lithogen::decode
