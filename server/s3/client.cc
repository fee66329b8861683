#include "server/s3/client.h"

#include <random>
#include <set>

#include "core/schema/failure.h"
#include "server/s3/presign.h"
#include "server/s3/xml.h"

namespace lithogen::server::s3 {
namespace {

constexpr int kMaxAttempts = 5;
constexpr absl::Duration kFirstBackoff = absl::Milliseconds(50), kRetryWindow = absl::Seconds(8);
constexpr absl::Duration kSlowStallLimit = absl::Minutes(1), kUrlLife = absl::Minutes(10);

absl::Status StoreAway(absl::string_view why) {
  return Fail(absl::StatusCode::kUnavailable, "STORE_AWAY",
              absl::StrCat("the server cannot use its object store: ", why), absl::Seconds(1));
}

bool IsTransient(int status, const std::string& code) {
  static const std::set<std::string> codes = {"InternalError",
                                              "SlowDown",
                                              "RequestTimeout",
                                              "OperationAborted",
                                              "ConditionalRequestConflict",
                                              "ExpiredToken"};
  return status >= 500 || status == 429 || codes.contains(code);
}

}  // namespace

absl::StatusOr<Reply> Client::SendOnce(const Call& call, bool& is_transient) {
  is_transient = true;
  const absl::StatusOr<Credentials> credentials = credentials_.Get();
  if (!credentials.ok()) return StoreAway(credentials.status().message());
  Request request = {call.method, options_.bucket_url + call.key, call.headers, call.body};
  if (!call.query.empty()) request.url += "?" + EncodeQuery(call.query);
  if (call.is_slow) request.stall_limit = kSlowStallLimit;
  absl::StatusOr<Reply> reply = http_.Send(request, &*credentials, options_.region);
  if (!reply.ok()) return StoreAway(reply.status().message());
  const int status = reply->status;
  // A slow call sends its 200 first, so an error can follow in the body.
  if (status / 100 == 2 && !call.is_slow) return reply;
  const Xml xml = ParseXml(reply->body);
  if (status / 100 == 2 && !xml.empty() && xml.count("Error") == 0) return reply;

  const std::string code = xml.get("Error.Code", absl::StrCat("HTTP ", status));
  is_transient = false;
  if (code == "NoSuchKey") return absl::NotFoundError(call.key + " is missing");
  if (status == 412) return absl::AlreadyExistsError(call.key);
  if (status == 416) return absl::OutOfRangeError(call.key);
  if (status == 507 || code.ends_with("QuotaExceeded")) {
    return Fail(absl::StatusCode::kResourceExhausted, "DISK_FULL",
                "the server's object store is full: " + code, absl::Minutes(1));
  }
  is_transient = status / 100 == 2 || IsTransient(status, code);
  if (code == "ExpiredToken" || code == "InvalidAccessKeyId") credentials_.Invalidate();
  // The message may name accounts, so only the operator sees it.
  error_log_.Log(
      Level::kWarning, "the object store returned an error",
      {{"code", code}, {"error", xml.get("Error.Message", "")}, {"method", call.method}});
  return StoreAway(code);
}

absl::StatusOr<Reply> Client::Send(const Call& call) {
  thread_local std::minstd_rand dice(std::random_device{}());
  const absl::Time end = absl::Now() + kRetryWindow;
  for (int attempt = 1;; ++attempt) {
    bool is_transient = false;
    absl::StatusOr<Reply> reply = SendOnce(call, is_transient);
    if (reply.ok() || !is_transient || !call.retries || attempt == kMaxAttempts ||
        absl::Now() > end)
      return reply;
    absl::SleepFor(kFirstBackoff * (1 << attempt) * std::uniform_real_distribution()(dice));
  }
}

std::optional<std::string> Client::SignedUrl(const std::string& key, const Fields& query) const {
  const Credentials credentials = credentials_.Current();
  if (credentials.expiry < absl::Now() + kUrlLife) return std::nullopt;
  return Presign(options_.public_bucket_url + key, query, credentials, options_.region, absl::Now(),
                 kUrlLife);
}

}  // namespace lithogen::server::s3
