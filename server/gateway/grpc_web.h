#pragma once

#include "server/gateway/proxy_call.h"

namespace lithogen::server {

// Bridges a gRPC-Web request, binary or text, to the unary or server-streaming RPC of its path.
void ServeGrpcWeb(const std::shared_ptr<grpc::Channel>& channel,
                  const std::shared_ptr<Exchange>& exchange);

}  // namespace lithogen::server
