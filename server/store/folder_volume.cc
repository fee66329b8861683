#include <absl/cleanup/cleanup.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <filesystem>

#include "core/schema/failure.h"
#include "core/schema/ids.h"
#include "server/store/volume.h"

namespace lithogen::server {
namespace {

namespace fs = std::filesystem;

absl::Status CannotWrite(int error) {
  return Fail(
      absl::StatusCode::kResourceExhausted, "DISK_FULL",
      "the server cannot write to its data folder: " + std::generic_category().message(error),
      absl::Minutes(1));
}

class FolderVolume : public Volume {
 public:
  explicit FolderVolume(fs::path root) : root_(std::move(root)) {}

  absl::Status Write(const std::string& name, std::string&& bytes) override {
    const std::string temp_path = absl::StrCat(kUnfinishedFolder, "/", RandomId(24));
    absl::Status status = WriteAt(temp_path, 0, bytes);
    if (status.ok() && rename((root_ / temp_path).c_str(), Prepare(name).c_str()) != 0)
      status = CannotWrite(errno);
    if (!status.ok()) Remove(temp_path);
    return status;
  }

  absl::Status Flush(const std::string& name) override {
    // The parent folders are synced too: they hold the directory entries, and may be just as new.
    for (fs::path path = name;; path = path.parent_path()) {
      const int file = open((root_ / path).c_str(), O_RDONLY | O_CLOEXEC);
      if (file < 0) return errno == ENOENT ? absl::OkStatus() : CannotWrite(errno);
      const absl::Cleanup closer = [file] { close(file); };
      if (fsync(file) != 0 && errno != EINVAL) return CannotWrite(errno);
      if (path.empty()) return absl::OkStatus();
    }
  }

  absl::Status WriteAt(const std::string& name, uint64_t offset,
                       const std::string& bytes) override {
    const int file = open(Prepare(name).c_str(), O_WRONLY | O_CREAT | O_CLOEXEC, 0660);
    if (file < 0) return CannotWrite(errno);
    int error = 0;
    for (size_t done = 0; done < bytes.size() && error == 0;) {
      const ssize_t count =
          pwrite(file, bytes.data() + done, bytes.size() - done, static_cast<off_t>(offset + done));
      if (count < 0) error = errno;
      done += count;
    }
    // A network file system may report a failed write only here.
    if (close(file) != 0 && error == 0) error = errno;
    return error == 0 ? absl::OkStatus() : CannotWrite(error);
  }

  absl::StatusOr<std::string> Read(const std::string& name, uint64_t offset,
                                   size_t count) const override {
    const int file = open((root_ / name).c_str(), O_RDONLY | O_CLOEXEC);
    if (file < 0) return CannotRead(name);
    const absl::Cleanup closer = [file] { close(file); };
    std::string bytes(count, 0);
    const ssize_t got = pread(file, bytes.data(), count, static_cast<off_t>(offset));
    if (got < 0) return CannotRead(name);
    bytes.resize(got);
    return bytes;
  }

  std::optional<Entry> Stat(const std::string& name) const override {
    struct stat info = {};
    if (stat((root_ / name).c_str(), &info) != 0 || !S_ISREG(info.st_mode)) return std::nullopt;
#ifdef __APPLE__
    const timespec changed = info.st_mtimespec;
#else
    const timespec changed = info.st_mtim;
#endif
    return Entry{name, static_cast<uint64_t>(info.st_size), absl::TimeFromTimespec(changed)};
  }

  std::vector<Entry> List(const std::string& folder) const override {
    std::vector<Entry> entries;
    std::error_code error;
    for (fs::recursive_directory_iterator at(root_ / folder, error), end; !error && at != end;
         at.increment(error)) {
      if (auto entry = Stat(at->path().lexically_relative(root_))) entries.push_back(*entry);
    }
    return entries;
  }

  void Touch(const std::string& name) override {
    utimensat(AT_FDCWD, (root_ / name).c_str(), nullptr, 0);
  }

  void Remove(const std::string& name) override { remove((root_ / name).c_str()); }

 private:
  static absl::Status CannotRead(const std::string& name) {
    if (errno == ENOENT) return absl::NotFoundError(name + " is missing");
    return Fail(absl::StatusCode::kUnavailable, "DISK_ERROR",
                "the server cannot read its data folder: " + std::generic_category().message(errno),
                absl::Seconds(1));
  }

  fs::path Prepare(const std::string& name) const {
    fs::path path = root_ / name;
    std::error_code ignored;  // If this fails, the write that follows reports why.
    fs::create_directories(path.parent_path(), ignored);
    return path;
  }

  const fs::path root_;
};

}  // namespace

std::unique_ptr<Volume> MakeFolderVolume(const std::string& folder) {
  return std::make_unique<FolderVolume>(folder);
}

}  // namespace lithogen::server
