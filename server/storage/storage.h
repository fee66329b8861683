#pragma once

#include "server/cluster/cluster.h"
#include "server/store/data_folder.h"
#include "server/store/volume.h"

namespace lithogen::server {

// Where one service keeps its records and files.
struct StorageOptions {
  std::string data_dir;
  std::string object_store;       // s3://BUCKET/PREFIX, or empty.
  std::string redirect_endpoint;  // The object store's address as clients know it, or empty.
  ClusterOptions cluster;         // With no URL, the server is standalone.

  bool is_cluster() const { return !cluster.urls.empty(); }
};

// The opened parts, checked to belong to each other.
struct Storage {
  // `wanted_id` is for the copy of a cluster's folder, which must keep that folder's id.
  static absl::StatusOr<Storage> Open(const StorageOptions& options,
                                      const std::string& wanted_id = "");
  // Opens existing storage beside its running servers. For a standalone server, `backend` is left
  // empty, and the records are in `folder`.
  static absl::StatusOr<Storage> OpenToRead(const StorageOptions& options);

  std::unique_ptr<DataFolder> folder;  // Null for a cluster on an object store.
  std::shared_ptr<Volume> volume;
  Backend backend;
};

}  // namespace lithogen::server
