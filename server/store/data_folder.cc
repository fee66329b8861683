#include "server/store/data_folder.h"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>

#include "core/schema/ids.h"
#include "core/schema/status.h"
#include "server/store/volume.h"

namespace lithogen::server {

namespace fs = std::filesystem;

absl::StatusOr<std::unique_ptr<DataFolder>> DataFolder::Open(const std::string& path, bool shared) {
  std::unique_ptr<DataFolder> folder(new DataFolder);
  const auto refuse = [&](const std::string& why) {
    return absl::FailedPreconditionError(
        absl::StrCat("cannot use the data folder ", folder->path_, ": ", why));
  };
  std::error_code error;
  if (path.empty()) {
    folder->path_ = fs::temp_directory_path(error) / "lithogen-XXXXXX";
    folder->temporary_ = mkdtemp(folder->path_.data()) != nullptr;
    if (!folder->temporary_) return refuse(std::generic_category().message(errno));
  } else {
    folder->path_ = path;
    fs::create_directories(path, error);
    if (error) return refuse(error.message());
  }
  const std::string lock = folder->path_ + "/lithogen.lock";
  // The server deletes files in these subfolders, so they must not belong to another program.
  for (const char* name :
       {"artifacts", "inputs", "crashes", "records", "tiles", kUnfinishedFolder}) {
    if (fs::exists(fs::path(folder->path_) / name, error) && !fs::exists(lock, error)) {
      return refuse(absl::StrCat("it holds \"", name,
                                 "\" but no lithogen.lock, so it is not Lithogen's; give an empty "
                                 "folder"));
    }
  }
  folder->lock_ = open(lock.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0660);
  if (folder->lock_ < 0) return refuse(std::generic_category().message(errno));
  if (flock(folder->lock_, (shared ? LOCK_SH : LOCK_EX) | LOCK_NB) != 0) {
    return refuse(errno == EWOULDBLOCK
                      ? "another server is using it; stop that one, or give another --data-dir"
                      : std::generic_category().message(errno));
  }
  // A server deletes the files that its own records do not list, so a cluster and a standalone
  // server must never use the same folder.
  const fs::path id_file = fs::path(folder->path_) / "cluster.id";
  if (fs::exists(shared ? fs::path(folder->records_path()) : id_file, error)) {
    return refuse(
        shared ? "it holds the jobs of a server without --nats; give the cluster an empty folder"
               : "it belongs to a cluster; give --nats, or another --data-dir");
  }
  if (!shared) {
    fs::remove_all(fs::path(folder->path_) / kUnfinishedFolder, error);
    return folder;
  }
  // If several servers start at once, only the first succeeds in creating the hard link.
  const std::string id = RandomId(16);
  const fs::path temp_path = fs::path(folder->path_) / ("cluster.id." + id);
  if (std::ofstream(temp_path) << id << std::endl) fs::create_hard_link(temp_path, id_file, error);
  fs::remove(temp_path, error);
  if (!(std::ifstream(id_file) >> folder->cluster_id_))
    return refuse("cannot write or read cluster.id");
  return folder;
}

DataFolder::~DataFolder() {
  std::error_code ignored;
  if (temporary_) std::filesystem::remove_all(path_, ignored);
  if (lock_ >= 0) close(lock_);
}

}  // namespace lithogen::server
