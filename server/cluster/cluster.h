#pragma once

#include "server/store/backend.h"

namespace lithogen::server {

struct ClusterOptions {
  std::vector<std::string>
      urls;  // Of NATS servers. A URL may hold a user and password, or a token.
  std::string name = "lithogen";  // Starts the name of every stream and subject.
  int replicas = 1;               // Of the streams, when they are created.
  std::string credentials = {};   // These four are paths.
  std::string tls_authority = {}, tls_certificate = {}, tls_key = {};
  absl::Duration patience = absl::Seconds(30);  // For NATS to come up.
};

// For many servers: records in JetStream's key-value store, tickets in its work queue, and news
// over plain NATS. `folder_id` tells data folders apart; a cluster refuses any but its first.
absl::StatusOr<Backend> OpenClusterBackend(const ClusterOptions& options,
                                           const std::string& folder_id);

}  // namespace lithogen::server
