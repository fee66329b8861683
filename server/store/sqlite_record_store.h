#pragma once

#include "server/store/backend.h"

namespace lithogen::server {

// Opens a record store for a single process. `path` is the database file, or empty to keep the
// database in memory.
absl::StatusOr<std::unique_ptr<RecordStore>> OpenSqliteRecordStore(const std::string& path);

}  // namespace lithogen::server
