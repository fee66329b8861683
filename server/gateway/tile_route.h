#pragma once

#include "server/gateway/proxy_call.h"

namespace lithogen::server {

inline constexpr std::string_view kWorldsPath = "/v1/worlds/", kKeysPath = "/v1/keys/";

struct TileRouteOptions {
  bool secure = false;      // The port uses TLS.
  bool in_cluster = false;  // Other front ends may answer at the same URL.
};

// Answers GET and HEAD of /v1/worlds/WORLD_ID/PATH and /v1/keys/KEY/worlds/WORLD_ID/PATH.
void ServeTile(const std::shared_ptr<grpc::Channel>& channel,
               const std::shared_ptr<Exchange>& exchange, TileRouteOptions options);

}  // namespace lithogen::server
