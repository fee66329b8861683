#pragma once

#include "server/access/keys.h"
#include "server/jobs/node.h"
#include "server/net/listener.h"
#include "server/net/tls.h"

namespace grpc {
class Channel;
}  // namespace grpc

namespace lithogen::server {

// The largest request is an upload's chunk, plus room for its other fields.
inline constexpr size_t kMaxRequestBytes = (size_t{1} << 20) + 4096;

// Serves a node over gRPC. The destructor ends every call with UNAVAILABLE.
class Service {
 public:
  struct Options {
    Tls tls = {};
    int max_streams = 1024;  // Per tenant.
    absl::Duration stall_timeout =
        absl::Minutes(2);  // How long a client may take to read one message.
  };

  // If `listener` is null, the service is reachable only through InProcessChannel. `node` and
  // `keys` must outlive the service.
  static absl::StatusOr<std::unique_ptr<Service>> Start(Node& node, const Keyring& keys,
                                                        std::unique_ptr<Listener> listener,
                                                        const Options& options);
  virtual ~Service() = default;

  virtual std::shared_ptr<grpc::Channel> InProcessChannel() = 0;
  // Whether any stream has something to send.
  virtual bool sending() const = 0;
  // Aborts every open stream, and refuses new ones.
  virtual void AbortStreams() = 0;
};

}  // namespace lithogen::server
