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
    const std::string temp_path = kUnfinishedFolder + RandomId(24);
    absl::Status status = WriteInPlace(temp_path, bytes);
    if (status.ok() && rename((root_ / temp_path).c_str(), Prepare(name).c_str()) != 0)
      status = CannotWrite(errno);
    if (!status.ok()) Remove(temp_path).IgnoreError();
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

  absl::StatusOr<std::string> Read(const std::string& name, uint64_t offset,
                                   size_t count) override {
    const int file = open((root_ / name).c_str(), O_RDONLY | O_CLOEXEC);
    if (file < 0) return CannotRead(name);
    const absl::Cleanup closer = [file] { close(file); };
    return ReadFrom(file, name, offset, count);
  }

  absl::StatusOr<File> ReadAll(const std::string& name) override {
    const int file = open((root_ / name).c_str(), O_RDONLY | O_CLOEXEC);
    if (file < 0) return CannotRead(name);
    const absl::Cleanup closer = [file] { close(file); };
    struct stat info = {};
    if (fstat(file, &info) != 0) return CannotRead(name);
    LITHOGEN_ASSIGN_OR_RETURN(std::string bytes, ReadFrom(file, name, 0, info.st_size));
    return File{EntryOf(name, info), std::move(bytes)};
  }

  absl::StatusOr<Entry> Stat(const std::string& name) override {
    struct stat info = {};
    if (stat((root_ / name).c_str(), &info) != 0) return CannotRead(name);
    if (!S_ISREG(info.st_mode)) return absl::NotFoundError(name + " is not a file");
    return EntryOf(name, info);
  }

  absl::StatusOr<std::vector<Entry>> List(const std::string& prefix) override {
    std::vector<Entry> entries;
    for (std::vector<std::string> folders = {prefix.substr(0, prefix.rfind('/') + 1)};
         !folders.empty();) {
      const std::string folder = std::move(folders.back());
      folders.pop_back();
      std::error_code error;
      for (fs::directory_iterator at(root_ / folder, error), end; !error && at != end;
           at.increment(error)) {
        const std::string name = folder + at->path().filename().string();
        if (!name.starts_with(prefix)) continue;
        struct stat info = {};
        if (stat(at->path().c_str(), &info) != 0 && errno != ENOENT) return CannotRead(name);
        if (S_ISDIR(info.st_mode)) folders.push_back(name + "/");
        if (S_ISREG(info.st_mode)) entries.push_back(EntryOf(name, info));
      }
      if (error && error.value() != ENOENT) return CannotRead(folder, error.value());
    }
    return entries;
  }

  void Touch(const Entry& entry, absl::Duration) override {
    utimensat(AT_FDCWD, (root_ / entry.name).c_str(), nullptr, 0);
  }

  absl::Status Remove(const std::string& name) override {
    if (remove((root_ / name).c_str()) == 0 || errno == ENOENT || errno == ENOTEMPTY)
      return absl::OkStatus();
    return CannotWrite(errno);
  }

  std::optional<uint64_t> FreeBytes() override {
    std::error_code error;
    const fs::space_info space = fs::space(root_, error);
    if (error || space.capacity == 0) return std::nullopt;
    return space.available;
  }

 private:
  static Entry EntryOf(const std::string& name, const struct stat& info) {
#ifdef __APPLE__
    const timespec changed = info.st_mtimespec;
#else
    const timespec changed = info.st_mtim;
#endif
    return {name, static_cast<uint64_t>(info.st_size), absl::TimeFromTimespec(changed)};
  }

  static absl::StatusOr<std::string> ReadFrom(int file, const std::string& name, uint64_t offset,
                                              size_t count) {
    std::string bytes(count, 0);
    size_t done = 0;
    for (ssize_t got = 1; done < count && got > 0; done += got) {
      got = pread(file, bytes.data() + done, count - done, static_cast<off_t>(offset + done));
      if (got < 0) return CannotRead(name);
    }
    bytes.resize(done);
    return bytes;
  }

  absl::Status WriteInPlace(const std::string& name, const std::string& bytes) const {
    const int file = open(Prepare(name).c_str(), O_WRONLY | O_CREAT | O_CLOEXEC, 0660);
    if (file < 0) return CannotWrite(errno);
    int error = 0;
    for (size_t done = 0; done < bytes.size() && error == 0;) {
      const ssize_t count = write(file, bytes.data() + done, bytes.size() - done);
      if (count < 0) error = errno;
      done += count;
    }
    // A network file system may report a failed write only here.
    if (close(file) != 0 && error == 0) error = errno;
    return error == 0 ? absl::OkStatus() : CannotWrite(error);
  }

  static absl::Status CannotRead(const std::string& name, int error = errno) {
    if (error == ENOENT) return absl::NotFoundError(name + " is missing");
    return Fail(absl::StatusCode::kUnavailable, "DISK_ERROR",
                "the server cannot read its data folder: " + std::generic_category().message(error),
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
