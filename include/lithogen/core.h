#pragma once

#include <absl/status/statusor.h>

#include <functional>
#include <map>
#include <string>
#include <string_view>

#include "lithogen/v1/input.pb.h"
#include "lithogen/v1/job.pb.h"

// Grows geology in the calling process, with no server, socket or file.
namespace lithogen {

struct GenerateOptions {
  int threads = 0;               // 0 is one for each core.
  double memory_bytes = 0x1p40;  // A job estimated to need more is refused.
  // Hears each stage, and a fraction that never falls. Return false to cancel.
  std::function<bool(std::string_view stage, double fraction)> on_progress = {};
  // By the SHA-256 that the request names; AddInput fills it.
  std::map<std::string, std::shared_ptr<const v1::Input>> inputs = {};
};

struct Generated {
  v1::Report report;
  std::map<std::string, std::string> files;  // The bytes of each, by its name.
};

// Checks a terrain or a mesh, and returns the name to put in a request.
absl::StatusOr<std::string> AddInput(v1::Input input, GenerateOptions& options);

// `request` is a v1::GenerateColumnsRequest, or one of its like. Thread-safe.
absl::StatusOr<Generated> Generate(const google::protobuf::Message& request,
                                   const GenerateOptions& options = {});

}  // namespace lithogen
