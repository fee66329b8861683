#pragma once

#include <absl/status/status.h>
#include <absl/time/time.h>

#include <optional>
#include <string>

namespace lithogen {

// A constant to branch on, such as "QUEUE_FULL", or else the name of the status's code.
std::string ReasonOf(const absl::Status& status);

// How long to wait, if the error may pass.
std::optional<absl::Duration> RetryDelayOf(const absl::Status& status);

}  // namespace lithogen
