#pragma once

#include "server/cluster/connection.h"

namespace lithogen::server {

// The key-value bucket NAME_runs.
absl::StatusOr<std::unique_ptr<Ledger>> OpenNatsLedger(const std::shared_ptr<Nats>& nats,
                                                       const ClusterOptions& options,
                                                       const std::string& folder_id);

}  // namespace lithogen::server
