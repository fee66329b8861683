#pragma once

#include "server/gateway/proxy_call.h"

namespace lithogen::server {

inline constexpr std::string_view kWorldsPath = "/v1/worlds/", kKeysPath = "/v1/keys/";

// Answers GET and HEAD of /v1/worlds/WORLD_ID/PATH and /v1/keys/KEY/worlds/WORLD_ID/PATH. `secure`
// is true if the port uses TLS.
void ServeTile(const std::shared_ptr<grpc::Channel>& channel,
               const std::shared_ptr<Exchange>& exchange, bool secure);

}  // namespace lithogen::server
