#pragma once

#include "server/cluster/connection.h"

namespace lithogen::server {

// The work-queue stream NAME_queue, with a subject and a pull consumer for each lane.
absl::StatusOr<std::unique_ptr<WorkQueue>> OpenNatsQueue(const std::shared_ptr<Nats>& nats,
                                                         const ClusterOptions& options);

}  // namespace lithogen::server
