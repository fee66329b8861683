#include <absl/synchronization/mutex.h>

#include <map>

#include "server/store/volume.h"

namespace lithogen::server {
namespace {

class MemoryVolume : public Volume {
 public:
  absl::Status Write(const std::string& name, std::string&& bytes) override {
    const absl::MutexLock lock(&mutex_);
    files_[name] = {std::move(bytes), absl::Now()};
    return absl::OkStatus();
  }

  absl::Status Flush(const std::string&) override { return absl::OkStatus(); }

  absl::Status WriteAt(const std::string& name, uint64_t offset,
                       const std::string& bytes) override {
    const absl::MutexLock lock(&mutex_);
    File& file = files_[name];
    file.bytes.resize(std::max(file.bytes.size(), offset));
    file.bytes.replace(offset, bytes.size(), bytes);
    file.changed = absl::Now();
    return absl::OkStatus();
  }

  absl::StatusOr<std::string> Read(const std::string& name, uint64_t offset,
                                   size_t count) const override {
    const absl::ReaderMutexLock lock(&mutex_);
    const auto file = files_.find(name);
    if (file == files_.end()) return absl::NotFoundError(name + " is missing");
    return file->second.bytes.substr(std::min(offset, file->second.bytes.size()), count);
  }

  std::optional<Entry> Stat(const std::string& name) const override {
    const absl::ReaderMutexLock lock(&mutex_);
    const auto file = files_.find(name);
    if (file == files_.end()) return std::nullopt;
    return Entry{name, file->second.bytes.size(), file->second.changed};
  }

  std::vector<Entry> List(const std::string& folder) const override {
    const absl::ReaderMutexLock lock(&mutex_);
    std::vector<Entry> entries;
    for (const auto& [name, file] : files_) {
      if (name.starts_with(folder + "/"))
        entries.push_back({name, file.bytes.size(), file.changed});
    }
    return entries;
  }

  void Touch(const std::string& name) override {
    const absl::MutexLock lock(&mutex_);
    if (files_.contains(name)) files_[name].changed = absl::Now();
  }

  void Remove(const std::string& name) override {
    const absl::MutexLock lock(&mutex_);
    files_.erase(name);
  }

 private:
  struct File {
    std::string bytes;
    absl::Time changed;
  };

  mutable absl::Mutex mutex_;
  std::map<std::string, File> files_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace

std::unique_ptr<Volume> MakeMemoryVolume() { return std::make_unique<MemoryVolume>(); }

}  // namespace lithogen::server
