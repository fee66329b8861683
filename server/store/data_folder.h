#pragma once

#include <absl/status/statusor.h>

#include <memory>
#include <string>

namespace lithogen::server {

// Holds a data folder's lock. The servers of a cluster share it; any other server has it alone.
class DataFolder {
 public:
  // Creates the folder if need be. An empty `path` makes a temporary one, which goes with this.
  static absl::StatusOr<std::unique_ptr<DataFolder>> Open(const std::string& path, bool shared);
  ~DataFolder();

  const std::string& path() const { return path_; }
  // For a server that is alone: its SQLite file.
  std::string records_path() const { return path_ + "/jobs.sqlite"; }
  // For a shared folder: what tells it from any other.
  const std::string& cluster_id() const { return cluster_id_; }

 private:
  DataFolder() = default;

  std::string path_, cluster_id_;
  bool temporary_ = false;
  int lock_ = -1;
};

}  // namespace lithogen::server
