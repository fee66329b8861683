#pragma once

#include <map>

#include "server/store/backend.h"

namespace lithogen::server {

// Opens a record store for a single process. `path` is the database file, or empty to keep the
// database in memory.
absl::StatusOr<std::unique_ptr<RecordStore>> OpenSqliteRecordStore(const std::string& path);

using RecordSnapshot = std::map<std::string, std::string>;  // Keys and values.

// Reads a database without changing it. A server may be using it.
absl::StatusOr<RecordSnapshot> ReadSqliteRecords(const std::string& path);
// Writes a new database as one file, which can be read from read-only media.
absl::Status WriteSqliteRecords(const std::string& path, const RecordSnapshot& records);

}  // namespace lithogen::server
