#pragma once

#include <vector>

#include "server/gateway/exchange.h"

namespace lithogen::server {

// Keeps pages from elsewhere from driving the server.
struct OriginPolicy {
  std::vector<std::string> origins;  // Such as "https://example.com", or "*".
  // A page can point a name of its own at this server, and is then of the same origin. Unless a key
  // or a certificate stops that, only addresses, "localhost" and `hosts` may name the server.
  bool check_host = true;
  std::vector<std::string> hosts;

  // Adds the CORS headers. Returns false if it has answered: a refusal, or a preflight.
  bool Admit(Exchange& exchange) const;
};

}  // namespace lithogen::server
