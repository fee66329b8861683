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
  };

  // If `channel` is null, as on a worker, only the probes and the metrics are served.
  Router(Node& node, std::shared_ptr<grpc::Channel> channel, Options options);

  bool has_studio() const { return static_files_.contains("/index.html"); }
  void Handle(const std::shared_ptr<Exchange>& exchange) const;

 private:
  struct StaticFile {
    std::string bytes, tag;
  };

  void ServeStaticFile(Exchange& exchange) const;

  Node& node_;
  const std::shared_ptr<grpc::Channel> channel_;
  const Options options_;
  // Static files, keyed by URL path. No request reaches the file system, which rules out path
  // traversal.
  std::map<std::string, StaticFile> static_files_;
};

}  // namespace lithogen::server
