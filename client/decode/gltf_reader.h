#pragma once

#include <filesystem>

#include "client/decode/triangle_soup.h"

namespace lithogen::decode {

// Reads the triangles of the file's scene, with node and instance transforms applied. External
// buffers are read from `folder`.
absl::StatusOr<TriangleSoup> ReadGltf(const std::string& bytes,
                                      const std::filesystem::path& folder);

}  // namespace lithogen::decode
