#pragma once

#include <string>

#include "core/schema/status.h"

namespace lithogen {

// Turns the bytes of a text file into UTF-8. Reads UTF-8, UTF-16 and UTF-32, of either byte order,
// with or without a byte-order mark. Without one, the text must start with an ASCII character.
absl::StatusOr<std::string> DecodeText(const std::string& bytes);

// Returns the bytes of a file of at most 1 MiB, such as a request, a key or a certificate.
absl::StatusOr<std::string> ReadSmallFile(const std::string& path);

// Returns the text of a PEM file, or an empty string for an empty path.
absl::StatusOr<std::string> ReadPem(const std::string& path);

}  // namespace lithogen
