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

// Starts a value that holds a file's name. No Protobuf message starts with this byte.
constexpr char kOverflowPrefix = 0;
// A file is kept at least this long after its value is replaced, for subscribers that lag behind.
constexpr absl::Duration kUnusedFileGrace = absl::Minutes(5);

class OverflowRecordStore : public RecordStore {
 public:
  OverflowRecordStore(std::unique_ptr<RecordStore> inner, size_t max_bytes, Volume& volume)
      : max_bytes_(max_bytes), volume_(volume), inner_(std::move(inner)) {}
  ~OverflowRecordStore() override { stopped_ = true; }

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
  int losses() const override { return inner_->losses(); }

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
  static std::string PathOf(const std::string& value) { return kOverflowFolder + Sha256(value); }

  // This waits out an outage, because a record that is left out would have its files swept.
  std::string Load(const std::string& name) const {
    absl::StatusOr<Volume::File> file;
    while (absl::IsUnavailable((file = volume_.ReadAll(name)).status()) && !stopped_)
      absl::SleepFor(absl::Milliseconds(250));
    if (file.ok() && PathOf(file->bytes) == name) return std::move(file->bytes);
    Log(Level::kError, "a job's record is damaged or missing, and is ignored", {{"file", name}});
    return "";
  }

  void Sweep() {
    std::set<std::string> unused;
    const auto files = volume_.List(kOverflowFolder);
    if (!files.ok() || !inner_->SyncWithLeader().ok() ||
        volume_.Contains(kOrphansMarker).value_or(true))
      return;
    for (const Volume::Entry& entry : *files) unused.insert(entry.name);
    {
      const absl::MutexLock lock(&mutex_);
      for (const auto& [key, name] : files_) unused.erase(name);
    }
    for (const std::string& name : unused) {
      if (unused_before_.contains(name)) volume_.Remove(name).IgnoreError();
    }
    unused_before_ = std::move(unused);
  }

  const size_t max_bytes_;
  Volume& volume_;
  std::atomic<bool> stopped_ = false;
  absl::Mutex mutex_;
  // Record key to file name.
  absl::flat_hash_map<std::string, std::string> files_ ABSL_GUARDED_BY(mutex_);
  std::set<std::string> unused_before_;
  const std::unique_ptr<RecordStore> inner_;
  Ticker sweeper_{kUnusedFileGrace, [this] { Sweep(); }};
};

}  // namespace

Backend WithOverflow(Backend backend, Volume& volume) {
  if (backend.max_record_bytes != 0) {
    backend.record_store = std::make_unique<OverflowRecordStore>(std::move(backend.record_store),
                                                                 backend.max_record_bytes, volume);
  }
  return backend;
}

}  // namespace lithogen::server
