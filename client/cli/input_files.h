#pragma once

#include <absl/status/statusor.h>

#include <map>
#include <string>

#include "lithogen/v1/input.pb.h"

namespace lithogen::cli {

// Facts that a file does not record itself, keyed by flag, such as "--scale". An empty value means
// that the flag was not given.
using Hints = std::map<std::string, std::string>;

// Decodes the user's file by running lithogen-decode, which is in the same folder as this program.
absl::StatusOr<v1::Input> DecodeFile(const std::string& path, const Hints& hints);

// Like DecodeFile, for an upload: it prints the decoder's assumptions as warnings, and removes them
// from the result.
absl::StatusOr<v1::Input> DecodeAndWarn(const std::string& path, const Hints& hints);

// Writes the serialized result of DecodeAndWarn to `out`.
absl::Status Convert(const std::string& path, const Hints& hints, const std::string& out);

// Prints how the file is read, as JSON.
absl::Status Inspect(const std::string& path, const Hints& hints);

}  // namespace lithogen::cli
