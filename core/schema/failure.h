#pragma once

#include <absl/time/time.h>

#include <optional>
#include <string>

#include "core/schema/status.h"
#include "lithogen/errors.h"
#include "lithogen/v1/job.pb.h"

// Errors that a program can branch on, in each of their three forms: a status, a stored Failure,
// and gRPC's details trailer.
namespace lithogen {

// A status with ErrorInfo's `reason` and, for a fault that may pass, how long to wait.
absl::Status Fail(absl::StatusCode code, const std::string& reason, const std::string& message,
                  std::optional<absl::Duration> retry = std::nullopt);

v1::Failure ToFailure(const absl::Status& status);
absl::Status ToStatus(const v1::Failure& failure);

// A serialized google.rpc.Status. A message that starts with "some.field: " gives a BadRequest.
std::string EncodeDetails(const absl::Status& status);
absl::Status DecodeDetails(int code, const std::string& message, const std::string& details);

}  // namespace lithogen
