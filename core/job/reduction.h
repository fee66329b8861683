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

// Finds the number, among those set in `stated`, that needs the fewest halvings before `fits`
// accepts the parameters.
std::optional<Reduction> FindReduction(
    const google::protobuf::Message& stated, const google::protobuf::Message& parameters,
    const std::function<bool(const google::protobuf::Message&)>& fits);

}  // namespace lithogen
