#pragma once

#include <absl/status/statusor.h>

#include <map>
#include <string>

#include "lithogen/v1/input.pb.h"

namespace lithogen::cli {

// What a file does not say of itself, by flag, such as "--scale". An empty value is not given.
using Hints = std::map<std::string, std::string>;

// Reads the user's file with lithogen-decode, which lies beside this program.
absl::StatusOr<v1::Input> DecodeFile(const std::string& path, const Hints& hints);

// The same for an upload: what was assumed is printed as warnings, and left out.
absl::StatusOr<v1::Input> DecodeAndWarn(const std::string& path, const Hints& hints);

// Saves that, serialized, as `out`.
absl::Status Convert(const std::string& path, const Hints& hints, const std::string& out);

// Prints how the file is read, as JSON.
absl::Status Inspect(const std::string& path, const Hints& hints);

}  // namespace lithogen::cli
