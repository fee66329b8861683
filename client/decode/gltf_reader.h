#pragma once

#include "client/decode/file.h"
#include "client/decode/triangle_soup.h"

namespace lithogen::decode {

// Reads the triangles of the file's scene, with node and instance transforms applied. External
// buffers are read through `open`, by their relative paths.
absl::StatusOr<TriangleSoup> ReadGltf(const std::string& bytes, const File::Opener& open);

}  // namespace lithogen::decode
