#pragma once

#include <absl/status/statusor.h>

#include <memory>
#include <string>

namespace lithogen::server {

// Holds the lock on a data folder, and checks that the folder belongs to this kind of service.
class DataFolder {
 public:
  enum Kind {
    kSingle,          // The records and files of a standalone server.
    kSingleOnBucket,  // Only the records of one. Its files are in an object store.
    kCluster,         // The files of a cluster. Its servers share the lock.
  };

  // Creates the folder if it is missing. An empty `path` creates a temporary folder, which the
  // destructor removes. `new_id` becomes the id of a folder that needs one and has none.
  static absl::StatusOr<std::unique_ptr<DataFolder>> Open(const std::string& path, Kind kind,
                                                          const std::string& new_id);
  // Opens an existing folder of any kind, and changes nothing in it. With `must_be_idle`, it fails
  // if a server is using the folder, and keeps servers out.
  static absl::StatusOr<std::unique_ptr<DataFolder>> OpenToRead(const std::string& path,
                                                                bool must_be_idle);
  ~DataFolder();

  const std::string& path() const { return path_; }
  Kind kind() const { return kind_; }
  // The random id that ties the folder to its NATS stream or to its bucket. kSingle has none.
  const std::string& id() const { return id_; }
  // The SQLite file of a standalone server.
  std::string records_path() const { return path_ + "/jobs.sqlite"; }
  bool has_records() const;
  // Returns an error, with the remedy, unless the folder is new or of that kind.
  absl::Status CheckKind(Kind kind) const;

 private:
  DataFolder() = default;

  absl::Status Refuse(const std::string& why) const;
  absl::Status Lock(int open_flags, int operation);
  void ReadId();

  std::string path_, id_;
  Kind kind_ = kSingle;
  bool temporary_ = false;
  int lock_ = -1;
};

}  // namespace lithogen::server
