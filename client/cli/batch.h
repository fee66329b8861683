#pragma once

#include "client/cli/generate.h"

namespace lithogen::cli {

// Reads "1..100" or "3,7,20..25".
absl::StatusOr<std::vector<uint64_t>> ParseSeeds(const std::string& text);

// Runs `request` once for each of `flags.seeds`, into the folder's subfolder "seed-N". It skips a
// seed whose files are there from the same request, and goes on past a seed that fails.
absl::Status GenerateBatch(const GenerateFlags& flags, const google::protobuf::Message& request,
                           client::Client& client);

}  // namespace lithogen::cli
