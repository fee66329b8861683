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
namespace {

constexpr const char* kLockFile = "/lithogen.lock";

const char* IdFileOf(DataFolder::Kind kind) {
  return kind == DataFolder::kCluster ? "/cluster.id" : "/bucket.id";
}

bool PathExists(const std::string& path) {
  std::error_code ignored;
  return std::filesystem::exists(path, ignored);
}

}  // namespace

absl::Status DataFolder::Refuse(const std::string& why) const {
  return absl::FailedPreconditionError(
      absl::StrCat("cannot use the data folder ", path_, ": ", why));
}

bool DataFolder::has_records() const { return PathExists(records_path()); }

absl::Status DataFolder::Lock(int open_flags, int operation) {
  lock_ = open((path_ + kLockFile).c_str(), open_flags | O_CLOEXEC, 0660);
  if (lock_ >= 0 && flock(lock_, operation | LOCK_NB) == 0) return absl::OkStatus();
  return Refuse(errno == EWOULDBLOCK ? "another server is using it; stop that one first"
                                     : std::generic_category().message(errno));
}

void DataFolder::ReadId() {
  for (const Kind kind : {kSingleOnBucket, kCluster}) {
    if (std::ifstream(path_ + IdFileOf(kind)) >> id_) kind_ = kind;
  }
}

// A server deletes the files that its own records do not list, so two services must never use the
// same folder.
absl::Status DataFolder::CheckKind(Kind kind) const {
  if (kind == kind_ || (kind_ == kSingle && !has_records())) return absl::OkStatus();
  if (kind_ == kCluster)
    return Refuse("it belongs to a cluster; give --nats, or another --data-dir");
  if (kind_ == kSingleOnBucket)
    return Refuse("it belongs to a single server with an object store; give its --object-store");
  return Refuse(
      "it holds the jobs and files of a single server; give an empty folder, and copy them with "
      "`lithogen-server import`");
}

absl::StatusOr<std::unique_ptr<DataFolder>> DataFolder::OpenToRead(const std::string& path,
                                                                   bool must_be_idle) {
  std::unique_ptr<DataFolder> folder(new DataFolder);
  folder->path_ = path;
  folder->ReadId();
  if (!PathExists(path + kLockFile) || (folder->kind_ != kCluster && !folder->has_records()))
    return folder->Refuse("it is neither a server's folder nor a finished backup");
  if (must_be_idle) LITHOGEN_RETURN_IF_ERROR(folder->Lock(O_RDONLY, LOCK_EX));
  return folder;
}

absl::StatusOr<std::unique_ptr<DataFolder>> DataFolder::Open(const std::string& path, Kind kind,
                                                             const std::string& new_id) {
  namespace fs = std::filesystem;
  std::unique_ptr<DataFolder> folder(new DataFolder);
  std::string& root = folder->path_;
  std::error_code error;
  if (path.empty()) {
    root = fs::temp_directory_path(error) / "lithogen-XXXXXX";
    folder->temporary_ = mkdtemp(root.data()) != nullptr;
    if (!folder->temporary_) return folder->Refuse(std::generic_category().message(errno));
  } else {
    root = path;
    fs::create_directories(path, error);
    if (error) return folder->Refuse(error.message());
  }
  for (const char* name : kOwnFolders) {
    if (PathExists(fs::path(root) / name) && !PathExists(root + kLockFile)) {
      return folder->Refuse(
          absl::StrCat("it holds \"", name,
                       "\" but no lithogen.lock, so it is not Lithogen's; give an empty folder"));
    }
  }
  LITHOGEN_RETURN_IF_ERROR(folder->Lock(O_RDWR | O_CREAT, kind == kCluster ? LOCK_SH : LOCK_EX));
  folder->ReadId();
  LITHOGEN_RETURN_IF_ERROR(folder->CheckKind(kind));
  if (kind == kSingle) fs::remove_all(fs::path(root) / kUnfinishedFolder, error);
  if (kind == folder->kind_) return folder;
  // If several servers start at once, only the first succeeds in creating the hard link.
  const std::string id_file = root + IdFileOf(kind), temp_path = id_file + "." + RandomId(16);
  if (std::ofstream(temp_path) << new_id << std::endl)
    fs::create_hard_link(temp_path, id_file, error);
  fs::remove(temp_path, error);
  folder->ReadId();
  if (folder->kind_ != kind) return folder->Refuse("cannot write or read " + id_file);
  return folder;
}

DataFolder::~DataFolder() {
  std::error_code ignored;
  if (temporary_) std::filesystem::remove_all(path_, ignored);
  if (lock_ >= 0) close(lock_);
}

}  // namespace lithogen::server
