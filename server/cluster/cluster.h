#pragma once

#include "server/store/backend.h"

namespace lithogen::server {

struct ClusterOptions {
  // The URLs of NATS servers. A URL may include a user and password, or a token.
  std::vector<std::string> urls;
  std::string name = "lithogen";  // The prefix of every stream name and subject.
  int replicas = 1;               // The number of replicas, used when a stream is created.
  std::string credentials = {};   // This and the next three are file paths.
  std::string tls_authority = {}, tls_certificate = {}, tls_key = {};
  bool may_create = true;                              // Whether missing streams are created.
  absl::Duration connect_timeout = absl::Seconds(30);  // How long to wait for NATS at startup.
};

// Opens the back end of a cluster. Records go in JetStream's key-value store, tickets in a
// JetStream work queue, and bus messages over core NATS. `folder_id` identifies the data folder or
// the bucket: a cluster refuses any but the one that it was created with.
absl::StatusOr<Backend> OpenClusterBackend(const ClusterOptions& options,
                                           const std::string& folder_id);

}  // namespace lithogen::server
