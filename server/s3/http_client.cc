#include "server/s3/http_client.h"

#include <absl/cleanup/cleanup.h>
#include <absl/strings/ascii.h>
#include <absl/strings/str_cat.h>
#include <absl/strings/str_join.h>
#include <curl/curl.h>

#include "core/schema/checksum.h"

namespace lithogen::server::s3 {
namespace {

constexpr int64_t kConnectSeconds = 3, kMinBytesPerSecond = 1;

std::string PercentEncoded(const std::string& text) {
  const std::unique_ptr<char, decltype(&curl_free)> encoded(
      curl_easy_escape(nullptr, text.c_str(), static_cast<int>(text.size())), curl_free);
  return encoded.get();
}

size_t AppendBody(char* data, size_t /*size*/, size_t count, void* body) {
  static_cast<std::string*>(body)->append(data, count);
  return count;
}

}  // namespace

std::string EncodeQuery(const Fields& fields) {
  return absl::StrJoin(fields, "&", [](std::string* out, const auto& field) {
    absl::StrAppend(out, PercentEncoded(field.first), "=", PercentEncoded(field.second));
  });
}

HttpClient::HttpClient(std::string ca_bundle) : ca_bundle_(std::move(ca_bundle)) {
  curl_global_init(CURL_GLOBAL_DEFAULT);
}

HttpClient::~HttpClient() {
  std::ranges::for_each(idle_handles_, curl_easy_cleanup);
  curl_global_cleanup();
}

void* HttpClient::TakeHandle() {
  const absl::MutexLock lock(&mutex_);
  if (idle_handles_.empty()) return curl_easy_init();
  void* handle = idle_handles_.back();
  idle_handles_.pop_back();
  return handle;
}

absl::StatusOr<Reply> HttpClient::Send(const Request& request, const Credentials* credentials,
                                       const std::string& region) {
  CURL* const curl = TakeHandle();
  curl_slist* header_list = nullptr;
  const absl::Cleanup release = [&] {
    curl_easy_reset(curl);  // This keeps its connection open.
    curl_slist_free_all(header_list);
    const absl::MutexLock lock(&mutex_);
    idle_handles_.push_back(curl);
  };
  Fields headers = request.headers;
  if (credentials != nullptr) {
    curl_easy_setopt(curl, CURLOPT_AWS_SIGV4, absl::StrCat("aws:amz:", region, ":s3").c_str());
    curl_easy_setopt(curl, CURLOPT_USERNAME, credentials->access_key.c_str());
    curl_easy_setopt(curl, CURLOPT_PASSWORD, credentials->secret_key.c_str());
    headers["x-amz-content-sha256"] = Sha256(request.body);
    if (!credentials->session_token.empty())
      headers["x-amz-security-token"] = credentials->session_token;
  }
  if (request.method == "PUT" || request.method == "POST") {
    headers.try_emplace("content-type", "application/octet-stream");
    curl_easy_setopt(curl, CURLOPT_POSTFIELDSIZE_LARGE,
                     static_cast<curl_off_t>(request.body.size()));
    curl_easy_setopt(curl, CURLOPT_POSTFIELDS, request.body.empty() ? "" : request.body.data());
  }
  for (const auto& [name, value] : headers)
    header_list = curl_slist_append(header_list, absl::StrCat(name, ": ", value).c_str());
  Reply reply;
  curl_easy_setopt(curl, CURLOPT_URL, request.url.c_str());
  curl_easy_setopt(curl, CURLOPT_PROTOCOLS_STR, "http,https");
  curl_easy_setopt(curl, CURLOPT_CUSTOMREQUEST, request.method.c_str());
  curl_easy_setopt(curl, CURLOPT_NOBODY, request.method == "HEAD" ? 1L : 0L);
  curl_easy_setopt(curl, CURLOPT_HTTPHEADER, header_list);
  curl_easy_setopt(curl, CURLOPT_WRITEFUNCTION, AppendBody);
  curl_easy_setopt(curl, CURLOPT_WRITEDATA, &reply.body);
  curl_easy_setopt(curl, CURLOPT_NOSIGNAL, 1L);
  curl_easy_setopt(curl, CURLOPT_CONNECTTIMEOUT, kConnectSeconds);
  curl_easy_setopt(curl, CURLOPT_LOW_SPEED_LIMIT, kMinBytesPerSecond);
  curl_easy_setopt(curl, CURLOPT_LOW_SPEED_TIME, absl::ToInt64Seconds(request.stall_limit));
  if (!ca_bundle_.empty()) curl_easy_setopt(curl, CURLOPT_CAINFO, ca_bundle_.c_str());
  if (const CURLcode code = curl_easy_perform(curl); code != CURLE_OK)
    return absl::UnavailableError(curl_easy_strerror(code));

  long status = 0;  // NOLINT(google-runtime-int): libcurl's type.
  curl_easy_getinfo(curl, CURLINFO_RESPONSE_CODE, &status);
  reply.status = static_cast<int>(status);
  for (curl_header* header = nullptr;
       (header = curl_easy_nextheader(curl, CURLH_HEADER, -1, header)) != nullptr;)
    reply.headers[absl::AsciiStrToLower(header->name)] = header->value;
  return reply;
}

}  // namespace lithogen::server::s3
