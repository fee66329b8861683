#pragma once

#include "server/cluster/connection.h"

namespace lithogen::server {

// Opens a record store on the JetStream key-value bucket NAME_runs.
absl::StatusOr<std::unique_ptr<RecordStore>> OpenNatsRecordStore(const std::shared_ptr<Nats>& nats,
                                                                 const ClusterOptions& options,
                                                                 const std::string& folder_id);

}  // namespace lithogen::server
