#pragma once

#include <vector>

#include "server/gateway/exchange.h"

namespace lithogen::server {

// The CORS policy and the DNS rebinding guard, which stop pages of other sites from using the
// server.
struct OriginPolicy {
  std::vector<std::string> origins;  // Such as "https://example.com", or "*".
  // In DNS rebinding, a page points its own host name at this server, and so becomes same-origin.
  // Unless an API key or a TLS certificate prevents that, the Host header must be an IP address,
  // "localhost" or one of `hosts`.
  bool check_host = true;
  std::vector<std::string> hosts;

  // Adds the CORS headers. Returns false if it has already replied, with a refusal or to a CORS
  // preflight request.
  bool Admit(Exchange& exchange) const;
};

}  // namespace lithogen::server
