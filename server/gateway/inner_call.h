#pragma once

#include <absl/time/time.h>

#include <memory>

#include "server/gateway/exchange.h"

namespace grpc {
class Channel;
}  // namespace grpc

namespace lithogen::server {

// A call into the gRPC service on behalf of an HTTP request, whose key it carries. A hang-up
// cancels it. The callbacks run on the HTTP server's thread.
struct InnerCall {
  struct End {
    int code = 0;
    std::string message = {}, details = {};
  };

  std::string method;  // "/package.Service/Method".
  std::string request;
  // The next message is read only once `more` has been called.
  std::function<void(std::string message, std::function<void()> more)> on_message;
  std::function<void(const End&)> on_end;
  absl::Time deadline = absl::InfiniteFuture();
};

// Answers with the HTTP status that stands for a call's error.
void Refuse(Exchange& exchange, const InnerCall::End& end);

void StartCall(const std::shared_ptr<grpc::Channel>& channel,
               const std::shared_ptr<Exchange>& exchange, InnerCall call);

}  // namespace lithogen::server
