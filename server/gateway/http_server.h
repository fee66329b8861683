#pragma once

#include <absl/time/time.h>

#include "server/gateway/exchange.h"
#include "server/net/listener.h"
#include "server/net/tls.h"

namespace lithogen::server {

// An HTTP/1.1 server with one event-loop thread for all connections. The destructor closes them,
// and waits until every Exchange has been released.
class HttpServer {
 public:
  using Handler = std::function<void(const std::shared_ptr<Exchange>&)>;
  struct Options {
    Tls tls;
    size_t max_body_bytes = 0;
    // How long a peer may take to read one write, or to send its request.
    absl::Duration stall_timeout;
  };

  static absl::StatusOr<std::unique_ptr<HttpServer>> Start(std::unique_ptr<Listener> listener,
                                                           const Options& options, Handler handler);
  // Returns an error if the certificate, the key or the client CA is invalid.
  static absl::Status CheckTls(const Tls& tls);
  virtual ~HttpServer() = default;
};

}  // namespace lithogen::server
