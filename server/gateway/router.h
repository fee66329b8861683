#pragma once

#include "server/gateway/inner_call.h"
#include "server/gateway/origins.h"
#include "server/jobs/node.h"

namespace lithogen::server {

// Every route of the HTTP port.
class Router {
 public:
  struct Options {
    OriginPolicy policy;
    bool loopback = true;
    std::string studio_folder;  // Its files are read once, here.
    bool secure = false;
  };

  // Without a channel, as on a worker, there are only the probes and the metrics.
  Router(Node& node, std::shared_ptr<grpc::Channel> channel, Options options);

  bool has_studio() const { return pages_.contains("/index.html"); }
  void Handle(const std::shared_ptr<Exchange>& exchange) const;

 private:
  struct Page {
    std::string bytes, tag;
  };

  void ServePage(Exchange& exchange) const;

  Node& node_;
  const std::shared_ptr<grpc::Channel> channel_;
  const Options options_;
  std::map<std::string, Page> pages_;  // By path, so that no request names a file.
};

}  // namespace lithogen::server
