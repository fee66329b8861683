#include "server/gateway/origins.h"

#include <absl/strings/match.h>
#include <absl/strings/strip.h>

#include "core/schema/names.h"
#include "server/telemetry/log.h"

namespace lithogen::server {
namespace {

bool ListContains(const std::vector<std::string>& list, const std::string& item) {
  return std::ranges::any_of(list, [&](const std::string& entry) {
    return entry == "*" || absl::EqualsIgnoreCase(absl::StripSuffix(entry, "/"), item);
  });
}

bool IsIpAddress(const std::string& host) {
  return host.starts_with('[') || host.find_first_not_of("0123456789.") == std::string::npos;
}

}  // namespace

bool OriginPolicy::Admit(Exchange& exchange) const {
  const std::string authority = exchange.request.Header("host");
  const std::string host = authority.substr(0, authority.find(':'));
  if (check_host && !IsIpAddress(host) && !absl::EqualsIgnoreCase(host, "localhost") &&
      !ListContains(hosts, host)) {
    exchange.Reply(403, "the host " + Quoted(host) + " is not allowed; name it in --allow-host\n");
    return false;
  }
  Headers& headers = exchange.reply_headers;
  headers["vary"] = "origin";
  const std::string origin = exchange.request.Header("origin");
  if (origin.empty() || origin == "http://" + authority || origin == "https://" + authority)
    return true;
  if (!ListContains(origins, origin)) {
    // The browser hides this response from the page, so the reason is also logged.
    const std::string why =
        "the origin " + Quoted(origin) + " is not allowed; name it in --allow-origin";
    Log(Level::kWarning, why);
    exchange.Reply(403, why + "\n");
    return false;
  }
  headers["access-control-allow-origin"] = origin;
  headers["access-control-expose-headers"] =
      "etag, content-range, accept-ranges, grpc-status, grpc-message, grpc-status-details-bin";
  if (exchange.request.method != "OPTIONS") return true;
  headers["access-control-allow-methods"] = "GET, HEAD, POST";
  headers["access-control-allow-headers"] =
      "authorization, content-type, grpc-timeout, x-grpc-web, x-user-agent, range, if-range, "
      "if-none-match";
  headers["access-control-max-age"] = "7200";
  exchange.Reply(204, "");
  return false;
}

}  // namespace lithogen::server
