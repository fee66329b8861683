// Takes the place of cluster/ in a build that has no NATS library.
#include "server/cluster/cluster.h"

namespace lithogen::server {

absl::StatusOr<Backend> OpenClusterBackend(const ClusterOptions& /*options*/,
                                           const std::string& /*folder_id*/) {
  return absl::UnimplementedError("this server was built without NATS");
}

}  // namespace lithogen::server
