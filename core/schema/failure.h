#pragma once

#include <absl/time/time.h>

#include <optional>
#include <string>

#include "core/schema/status.h"
#include "lithogen/errors.h"
#include "lithogen/v1/job.pb.h"

// Converts machine-readable errors between their three forms: an absl::Status, a stored Failure,
// and gRPC's details trailer.
namespace lithogen {

// Returns a status that carries ErrorInfo's `reason` and, for a transient error, how long to wait
// before a retry.
absl::Status Fail(absl::StatusCode code, const std::string& reason, const std::string& message,
                  std::optional<absl::Duration> retry = std::nullopt);

v1::Failure ToFailure(const absl::Status& status);
absl::Status ToStatus(const v1::Failure& failure);

// Returns a serialized google.rpc.Status. A message that starts with "some.field: " adds a
// BadRequest.
std::string EncodeDetails(const absl::Status& status);
absl::Status DecodeDetails(int code, const std::string& message, const std::string& details);

}  // namespace lithogen
