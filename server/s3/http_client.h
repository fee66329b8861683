#pragma once

#include <absl/status/statusor.h>
#include <absl/synchronization/mutex.h>

#include <map>
#include <string>
#include <vector>

namespace lithogen::server::s3 {

// Names and values, which are kept sorted by name.
using Fields = std::map<std::string, std::string>;

struct Credentials {
  std::string access_key, secret_key, session_token;
  absl::Time expiry = absl::InfiniteFuture();
};

struct Request {
  std::string method, url;
  Fields headers = {};
  std::string_view body = {};
  // The transfer fails if it hardly moves for this long.
  absl::Duration stall_limit = absl::Seconds(5);
};

struct Reply {
  int status = 0;
  Fields headers;  // With names in lower case.
  std::string body;
};

// Joins the fields as "a=1&b=2", percent-encoded. This is also Signature Version 4's canonical
// form.
std::string EncodeQuery(const Fields& fields);

// A blocking HTTP client on libcurl, which reuses its connections. Thread-safe.
class HttpClient {
 public:
  // `ca_bundle` is a PEM file of authorities to trust, or empty for those of the system.
  explicit HttpClient(std::string ca_bundle);
  ~HttpClient();

  // With `credentials`, the request is signed for S3 in `region`. An error means that no whole
  // reply came.
  absl::StatusOr<Reply> Send(const Request& request, const Credentials* credentials = nullptr,
                             const std::string& region = "");

 private:
  void* TakeHandle();

  const std::string ca_bundle_;
  absl::Mutex mutex_;
  std::vector<void*> idle_handles_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace lithogen::server::s3
