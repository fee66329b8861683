#pragma once

#include <absl/status/statusor.h>

#include <string>
#include <vector>

#include "lithogen/v1/input.pb.h"

namespace lithogen::cli {

// Decodes one file, or the tiles of a terrain, for an upload. It prints the decoder's assumptions
// as warnings, and removes them from the result. A mask is placed on `terrain`, which may be empty,
// and its path may end in a channel, such as ":red".
absl::StatusOr<v1::Input> DecodeAndWarn(const std::vector<std::string>& paths,
                                        const v1::FileOptions& options,
                                        const v1::TerrainInput& terrain = {});

// Writes the serialized result of DecodeAndWarn to `out`. `over` is empty, or a converted terrain.
absl::Status Convert(const std::vector<std::string>& paths, const v1::FileOptions& options,
                     const std::string& over, const std::string& out);

// Prints how the files are read, as JSON.
absl::Status Inspect(const std::vector<std::string>& paths, const v1::FileOptions& options);

}  // namespace lithogen::cli
