#pragma once

#include "server/gateway/origins.h"
#include "server/gateway/proxy_call.h"
#include "server/jobs/node.h"

namespace lithogen::server {

// Routes every request that arrives on the HTTP port.
class Router {
 public:
  struct Options {
    OriginPolicy policy;
    bool loopback = true;
    std::string studio_folder;  // The constructor reads its files once.
    bool secure = false;
    // A job's file of at least this size is redirected to the object store. 0 means none is.
    double redirect_bytes = 0;
  };

  // If `channel` is null, as on a worker, only the probes and the metrics are served.
  Router(Node& node, std::shared_ptr<grpc::Channel> channel, Options options);

  bool has_studio() const { return static_files_.contains("/index.html"); }
  // Whether a request for a tile has not been answered to its last byte.
  bool sending_tiles() const { return tile_token_.use_count() > 1; }
  void Handle(const std::shared_ptr<Exchange>& exchange) const;

 private:
  struct StaticFile {
    std::string bytes, tag;
  };

  void ServeStaticFile(Exchange& exchange) const;
  std::optional<std::string> RedirectOf(const v1::Artifact& file) const;

  Node& node_;
  const std::shared_ptr<grpc::Channel> channel_;
  const Options options_;
  const std::shared_ptr<const void> tile_token_ = std::make_shared<int>();
  // Static files, keyed by URL path. No request reaches the file system, which rules out path
  // traversal.
  std::map<std::string, StaticFile> static_files_;
};

}  // namespace lithogen::server
