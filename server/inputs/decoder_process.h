#pragma once

#include <absl/time/time.h>

#include <functional>

#include "core/schema/status.h"
#include "lithogen/v1/input.pb.h"

namespace lithogen::server {

// What the decoder may use, when it reads files that are not its user's own.
struct DecoderSandbox {
  std::vector<std::string> contents;  // Of each of the request's files.
  double memory_bytes;
  absl::Duration time;
  std::function<bool()> is_cancelled;
};

// Runs lithogen-decode, which lies beside this program. Without a sandbox, the request's names are
// C-escaped paths. `terrain` is what a mask lies over, and may be empty.
absl::StatusOr<v1::Input> RunDecoder(const v1::DecodeFileRequest& request,
                                     const v1::TerrainInput& terrain, DecoderSandbox* sandbox);

absl::Status DecoderIsOff(const std::string& why);

}  // namespace lithogen::server
