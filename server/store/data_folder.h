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

 private:
  DataFolder() = default;

  std::string path_;
  bool temporary_ = false;
  int lock_ = -1;
};

}  // namespace lithogen::server
