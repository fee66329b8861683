#pragma once

#include <filesystem>

#include "client/decode/soup.h"

namespace lithogen::decode {

// The triangles of the file's scene, each instance in its place. `folder` holds its buffers.
absl::StatusOr<Soup> ReadGltf(const std::string& bytes, const std::filesystem::path& folder);

}  // namespace lithogen::decode
