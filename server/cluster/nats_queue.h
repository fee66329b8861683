#pragma once

#include "server/cluster/connection.h"

namespace lithogen::server {

// Opens the work-queue stream NAME_queue, which has a subject and a pull consumer for each lane.
absl::StatusOr<std::unique_ptr<WorkQueue>> OpenNatsQueue(const std::shared_ptr<Nats>& nats,
                                                         const ClusterOptions& options);

}  // namespace lithogen::server
