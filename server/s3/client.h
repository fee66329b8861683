#pragma once

#include <optional>

#include "server/s3/credential_source.h"
#include "server/telemetry/log.h"

namespace lithogen::server::s3 {

// Sends signed requests to one bucket. It retries transient failures with exponential backoff and
// full jitter, and turns S3's error codes into statuses. Thread-safe.
class Client {
 public:
  struct Call {
    std::string method;
    std::string key;  // With the prefix. Empty for the bucket itself.
    Fields query = {}, headers = {};
    std::string_view body = {};
    // For calls in which the store copies data before it answers.
    bool is_slow = false;
    bool retries = true;
  };

  explicit Client(Options options) : options_(std::move(options)) {}

  const Options& options() const { return options_; }
  // The errors are NOT_FOUND for a missing key, OUT_OF_RANGE for a range past the end,
  // ALREADY_EXISTS for a failed If-None-Match, RESOURCE_EXHAUSTED for a full bucket, and otherwise
  // UNAVAILABLE: a refused login or a missing bucket is for the operator to mend, and says nothing
  // of the key.
  absl::StatusOr<Reply> Send(const Call& call);
  // Returns nothing if the credentials would expire before the URL. It does not block.
  std::optional<std::string> SignedUrl(const std::string& key, const Fields& query) const;

 private:
  // Sets `is_transient` if the same call may succeed at once.
  absl::StatusOr<Reply> SendOnce(const Call& call, bool& is_transient);

  const Options options_;
  HttpClient http_{options_.ca_bundle};
  CredentialSource credentials_{options_, http_};
  LogThrottle error_log_;
};

}  // namespace lithogen::server::s3
