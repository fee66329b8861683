#pragma once

#include "client/decode/triangle_soup.h"

// The readers of the plain mesh formats. Each takes a whole file's bytes.
namespace lithogen::decode {

absl::StatusOr<TriangleSoup> ReadObj(const std::string& bytes);
absl::StatusOr<TriangleSoup> ReadStl(const std::string& bytes);
absl::StatusOr<TriangleSoup> ReadPly(const std::string& bytes);

}  // namespace lithogen::decode
