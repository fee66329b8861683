#include <absl/synchronization/mutex.h>

#include <map>

#include "server/store/volume.h"

namespace lithogen::server {
namespace {

class MemoryVolume : public Volume {
 public:
  absl::Status Write(const std::string& name, std::string&& bytes) override {
    const absl::MutexLock lock(&mutex_);
    files_[name] = {{name, bytes.size(), absl::Now()}, std::move(bytes)};
    return absl::OkStatus();
  }

  absl::Status Flush(const std::string&) override { return absl::OkStatus(); }

  absl::StatusOr<std::string> Read(const std::string& name, uint64_t offset,
                                   size_t count) override {
    return From<std::string>(name, [&](const File& file) {
      return file.bytes.substr(std::min<size_t>(offset, file.bytes.size()), count);
    });
  }

  absl::StatusOr<File> ReadAll(const std::string& name) override {
    return From<File>(name, std::identity());
  }

  absl::StatusOr<Entry> Stat(const std::string& name) override {
    return From<Entry>(name, &File::entry);
  }

  absl::StatusOr<std::vector<Entry>> List(const std::string& prefix) override {
    const absl::ReaderMutexLock lock(&mutex_);
    std::vector<Entry> entries;
    for (auto file = files_.lower_bound(prefix);
         file != files_.end() && file->first.starts_with(prefix); ++file)
      entries.push_back(file->second.entry);
    return entries;
  }

  void Touch(const Entry& entry, absl::Duration) override {
    const absl::MutexLock lock(&mutex_);
    if (files_.contains(entry.name)) files_[entry.name].entry.changed = absl::Now();
  }

  absl::Status Remove(const std::string& name) override {
    const absl::MutexLock lock(&mutex_);
    files_.erase(name);
    return absl::OkStatus();
  }

 private:
  template <typename T, typename Take>
  absl::StatusOr<T> From(const std::string& name, Take take) {
    const absl::ReaderMutexLock lock(&mutex_);
    const auto file = files_.find(name);
    if (file == files_.end()) return absl::NotFoundError(name + " is missing");
    return std::invoke(take, file->second);
  }

  absl::Mutex mutex_;
  std::map<std::string, File> files_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace

std::unique_ptr<Volume> MakeMemoryVolume() { return std::make_unique<MemoryVolume>(); }

}  // namespace lithogen::server
