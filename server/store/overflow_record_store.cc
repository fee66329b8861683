#include "server/store/overflow_record_store.h"

#include <absl/container/flat_hash_map.h>
#include <absl/synchronization/mutex.h>

#include <set>

#include "core/schema/checksum.h"
#include "core/schema/status.h"
#include "server/jobs/ticker.h"
#include "server/telemetry/log.h"

namespace lithogen::server {
namespace {

constexpr const char* kFolder = "records";
// Starts a value that holds a file's name. No Protobuf message starts with this byte.
constexpr char kOverflowPrefix = 0;
// A file is kept at least this long after its value is replaced, for subscribers that lag behind.
constexpr absl::Duration kUnusedFileGrace = absl::Minutes(5);

class OverflowRecordStore : public RecordStore {
 public:
  OverflowRecordStore(std::unique_ptr<RecordStore> inner, size_t max_bytes, Volume& volume)
      : max_bytes_(max_bytes), volume_(volume), inner_(std::move(inner)) {}

  absl::Status Subscribe(ChangeCallback on_change) override {
    return inner_->Subscribe([this, on_change = std::move(on_change)](const std::string& key,
                                                                      const std::string& value,
                                                                      uint64_t revision) {
      const bool overflows = value.starts_with(kOverflowPrefix);
      {
        const absl::MutexLock lock(&mutex_);
        files_.erase(key);
        if (overflows) files_[key] = value.substr(1);
      }
      on_change(key, overflows ? Load(value.substr(1)) : value, revision);
    });
  }

  absl::Status Sync() override { return inner_->Sync(); }
  absl::Status SyncWithLeader() override { return inner_->SyncWithLeader(); }
  absl::Status Flush() override { return inner_->Flush(); }

  absl::Status Write(const std::string& key, const std::string& value, uint64_t revision,
                     Durability durability) override {
    if (value.size() <= max_bytes_ && !value.starts_with(kOverflowPrefix))
      return inner_->Write(key, value, revision, durability);
    const std::string name = PathOf(value);
    LITHOGEN_RETURN_IF_ERROR(volume_.Write(name, std::string(value)));
    LITHOGEN_RETURN_IF_ERROR(volume_.Flush(name));
    return inner_->Write(key, kOverflowPrefix + name, revision, durability);
  }

 private:
  static std::string PathOf(const std::string& value) {
    return absl::StrCat(kFolder, "/", Sha256(value));
  }

  std::string Load(const std::string& name) const {
    const auto entry = volume_.Stat(name);
    std::string value = entry ? volume_.Read(name, 0, entry->size).value_or("") : "";
    if (PathOf(value) == name) return value;
    Log(Level::kError, "a job's record is damaged or missing, and is ignored", {{"file", name}});
    return "";
  }

  void Sweep() {
    std::set<std::string> unused;
    for (const Volume::Entry& entry : volume_.List(kFolder)) unused.insert(entry.name);
    if (!inner_->SyncWithLeader().ok()) return;
    {
      const absl::MutexLock lock(&mutex_);
      for (const auto& [key, name] : files_) unused.erase(name);
    }
    for (const std::string& name : unused) {
      if (unused_before_.contains(name)) volume_.Remove(name);
    }
    unused_before_ = std::move(unused);
  }

  const size_t max_bytes_;
  Volume& volume_;
  absl::Mutex mutex_;
  // Record key to file name.
  absl::flat_hash_map<std::string, std::string> files_ ABSL_GUARDED_BY(mutex_);
  std::set<std::string> unused_before_;
  const std::unique_ptr<RecordStore> inner_;
  Ticker sweeper_{kUnusedFileGrace, [this] { Sweep(); }};
};

}  // namespace

std::unique_ptr<RecordStore> WithOverflow(std::unique_ptr<RecordStore> inner, size_t max_bytes,
                                          Volume& volume) {
  return std::make_unique<OverflowRecordStore>(std::move(inner), max_bytes, volume);
}

}  // namespace lithogen::server
