#pragma once

#include <absl/status/statusor.h>

#include <memory>
#include <string>

namespace lithogen::server {

// Holds the lock on a data folder. The servers of a cluster take a shared lock, and a standalone
// server takes an exclusive one.
class DataFolder {
 public:
  // Creates the folder if it is missing. An empty `path` creates a temporary folder, which the
  // destructor removes.
  static absl::StatusOr<std::unique_ptr<DataFolder>> Open(const std::string& path, bool shared);
  ~DataFolder();

  const std::string& path() const { return path_; }
  // The SQLite file of a standalone server.
  std::string records_path() const { return path_ + "/jobs.sqlite"; }
  // The random id that distinguishes a shared folder from any other.
  const std::string& cluster_id() const { return cluster_id_; }

 private:
  DataFolder() = default;

  std::string path_, cluster_id_;
  bool temporary_ = false;
  int lock_ = -1;
};

}  // namespace lithogen::server
