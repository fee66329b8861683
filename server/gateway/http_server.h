#pragma once

#include <absl/time/time.h>

#include "server/gateway/exchange.h"
#include "server/net/listener.h"
#include "server/net/tls.h"

namespace lithogen::server {

// HTTP/1.1, with one thread for all connections. Destroying it closes them, and waits until every
// exchange has been let go.
class HttpServer {
 public:
  using Handler = std::function<void(const std::shared_ptr<Exchange>&)>;
  struct Options {
    Tls tls;
    size_t most_body_bytes = 0;
    absl::Duration stall;  // For a peer to take one write, or to send its request.
  };

  static absl::StatusOr<std::unique_ptr<HttpServer>> Start(std::unique_ptr<Listener> listener,
                                                           const Options& options, Handler handler);
  // Says what is wrong with the certificate, the key or the authority.
  static absl::Status CheckTls(const Tls& tls);
  virtual ~HttpServer() = default;
};

}  // namespace lithogen::server
