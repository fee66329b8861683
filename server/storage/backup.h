#pragma once

#include "server/storage/storage.h"

// A backup is the data folder of a standalone server. So one command restores a backup, and moves
// a server into a bucket or a cluster. Tiles are a cache, and are not copied.
namespace lithogen::server {

// Writes the service's jobs, files, uploads and worlds into a new folder. The service may be
// running.
absl::Status BackUp(const StorageOptions& options, const std::string& path);

// Adds what a data folder holds to the service, and leaves the folder as it is. A cluster's folder
// has no records, so it can go only to storage of the same cluster.
absl::Status Import(const std::string& path, const StorageOptions& options);

}  // namespace lithogen::server
