#pragma once

#include <google/protobuf/message.h>

#include <functional>
#include <optional>
#include <string>

namespace lithogen {

// A way to make a job fit in memory, for an error's advice.
struct Reduction {
  std::string parameter;
  double value = 0;
  double fitting_value = 0;
};

// Halves one parameter until `fits` accepts the result. It tries first the one that exceeds its
// `usual` value by the largest factor, and never goes below that value.
std::optional<Reduction> FindReduction(
    const google::protobuf::Message& usual, const google::protobuf::Message& parameters,
    const std::function<bool(const google::protobuf::Message&)>& fits);

}  // namespace lithogen
