#pragma once

#include "client/decode/soup.h"

// The readers of the plain mesh formats. Each takes a whole file's bytes.
namespace lithogen::decode {

absl::StatusOr<Soup> ReadObj(const std::string& bytes);
absl::StatusOr<Soup> ReadStl(const std::string& bytes);
absl::StatusOr<Soup> ReadPly(const std::string& bytes);

}  // namespace lithogen::decode
