#include "server/store/overflow_ledger.h"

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
constexpr char kMark = 0;  // No Protobuf message starts with it.
// A file outlives its value by at least this, for the followers that are behind.
constexpr absl::Duration kAfterlife = absl::Minutes(5);

class OverflowLedger : public Ledger {
 public:
  OverflowLedger(std::unique_ptr<Ledger> inner, size_t most_bytes, Volume& volume)
      : most_bytes_(most_bytes), volume_(volume), inner_(std::move(inner)) {}

  absl::Status Follow(Follower follower) override {
    return inner_->Follow([this, follower = std::move(follower)](
                              const std::string& key, const std::string& value, uint64_t revision) {
      const bool overflows = value.starts_with(kMark);
      {
        const absl::MutexLock lock(&mutex_);
        files_.erase(key);
        if (overflows) files_[key] = value.substr(1);
      }
      follower(key, overflows ? Load(value.substr(1)) : value, revision);
    });
  }

  absl::Status Sync() override { return inner_->Sync(); }
  absl::Status Confirm() override { return inner_->Confirm(); }
  absl::Status Flush() override { return inner_->Flush(); }

  absl::Status Write(const std::string& key, const std::string& value, uint64_t revision,
                     Saving saving) override {
    if (value.size() <= most_bytes_ && !value.starts_with(kMark))
      return inner_->Write(key, value, revision, saving);
    const std::string name = PathOf(value);
    LITHOGEN_RETURN_IF_ERROR(volume_.Write(name, std::string(value)));
    LITHOGEN_RETURN_IF_ERROR(volume_.Flush(name));
    return inner_->Write(key, kMark + name, revision, saving);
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
    if (!inner_->Confirm().ok()) return;
    {
      const absl::MutexLock lock(&mutex_);
      for (const auto& [key, name] : files_) unused.erase(name);
    }
    for (const std::string& name : unused) {
      if (unused_before_.contains(name)) volume_.Remove(name);
    }
    unused_before_ = std::move(unused);
  }

  const size_t most_bytes_;
  Volume& volume_;
  absl::Mutex mutex_;
  absl::flat_hash_map<std::string, std::string> files_ ABSL_GUARDED_BY(mutex_);  // By key.
  std::set<std::string> unused_before_;
  const std::unique_ptr<Ledger> inner_;
  Ticker sweeper_{kAfterlife, [this] { Sweep(); }};
};

}  // namespace

std::unique_ptr<Ledger> WithOverflow(std::unique_ptr<Ledger> inner, size_t most_bytes,
                                     Volume& volume) {
  return std::make_unique<OverflowLedger>(std::move(inner), most_bytes, volume);
}

}  // namespace lithogen::server
