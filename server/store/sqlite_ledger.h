#pragma once

#include "server/store/backend.h"

namespace lithogen::server {

// For one process. `path` is the database's file, or empty to keep it in memory.
absl::StatusOr<std::unique_ptr<Ledger>> OpenSqliteLedger(const std::string& path);

}  // namespace lithogen::server
