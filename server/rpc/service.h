#pragma once

#include "server/access/keys.h"
#include "server/jobs/node.h"
#include "server/net/listener.h"
#include "server/net/tls.h"

namespace grpc {
class Channel;
}  // namespace grpc

namespace lithogen::server {

// The largest request: an upload's chunk, and room for its other fields.
inline constexpr size_t kMostRequestBytes = (size_t{1} << 20) + 4096;

// The gRPC services over a node. Destroying it ends every call as UNAVAILABLE.
class Service {
 public:
  struct Options {
    Tls tls = {};
    int most_streams = 1024;                  // For each tenant.
    absl::Duration stall = absl::Minutes(2);  // For a reader to take one message.
  };

  // Without a listener it has only its in-process channel. `node` and `keys` must outlive it.
  static absl::StatusOr<std::unique_ptr<Service>> Start(Node& node, const Keyring& keys,
                                                        std::unique_ptr<Listener> listener,
                                                        const Options& options);
  virtual ~Service() = default;

  virtual std::shared_ptr<grpc::Channel> InProcessChannel() = 0;
  // Whether any stream has something to send.
  virtual bool sending() const = 0;
  // Ends every stream, now and later.
  virtual void AbortStreams() = 0;
};

}  // namespace lithogen::server
