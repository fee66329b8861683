#pragma once

#include "client/cli/generate.h"

namespace lithogen::cli {

// Reads "1..100" or "3,7,20..25".
absl::StatusOr<std::vector<uint64_t>> ParseSeeds(const std::string& text);

// Runs `request` once for each of `flags.seeds`, into the subfolder "seed-N". It skips a seed whose
// files already exist from the same request, and continues after a seed that fails.
absl::Status GenerateBatch(const GenerateFlags& flags, const google::protobuf::Message& request,
                           client::Client& client);

}  // namespace lithogen::cli
