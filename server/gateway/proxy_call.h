#pragma once

#include <absl/time/time.h>

#include <memory>

#include "server/gateway/exchange.h"

namespace grpc {
class Channel;
}  // namespace grpc

namespace lithogen::server {

// A call that the gateway proxies to the in-process gRPC service for an HTTP request, with that
// request's API key. It is cancelled if the HTTP client disconnects. The callbacks run on the HTTP
// server's thread.
struct ProxyCall {
  struct Status {
    int code = 0;
    std::string message = {}, details = {};
  };

  std::string method;  // "/package.Service/Method".
  std::string request;
  // For backpressure, the next message is read only after `more` has been called.
  std::function<void(std::string message, std::function<void()> more)> on_message;
  std::function<void(const Status&)> on_end;
  absl::Time deadline = absl::InfiniteFuture();
};

// Replies with the HTTP status that corresponds to a call's gRPC error.
void ReplyWithError(Exchange& exchange, const ProxyCall::Status& end);

void StartProxyCall(const std::shared_ptr<grpc::Channel>& channel,
                    const std::shared_ptr<Exchange>& exchange, ProxyCall call);

}  // namespace lithogen::server
