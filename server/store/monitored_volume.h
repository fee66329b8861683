#pragma once

#include <absl/synchronization/mutex.h>

#include "core/schema/ids.h"
#include "server/store/volume.h"
#include "server/telemetry/metrics.h"

namespace lithogen::server {

// Wraps the server's volume. It counts failures, tells whether the store is healthy, and evicts
// cached tiles when there is no room for a write.
class MonitoredVolume : public Volume {
 public:
  MonitoredVolume(std::shared_ptr<Volume> inner, Metrics& metrics)
      : inner_(std::move(inner)), metrics_(metrics) {}

  // Call this at least once a second. It keeps some room free for the job records. After a failure,
  // it writes a small file until that succeeds.
  void Probe();
  // False once the store has kept failing for a few seconds.
  bool healthy() const;

  absl::Status Write(const std::string& name, std::string&& bytes) override;
  absl::Status Flush(const std::string& name) override { return Checked(inner_->Flush(name)); }
  absl::StatusOr<std::string> Read(const std::string& name, uint64_t offset,
                                   size_t count) override {
    return Checked(inner_->Read(name, offset, count));
  }
  absl::StatusOr<File> ReadAll(const std::string& name) override {
    return Checked(inner_->ReadAll(name));
  }
  absl::StatusOr<Entry> Stat(const std::string& name) override {
    return Checked(inner_->Stat(name));
  }
  absl::StatusOr<std::vector<Entry>> List(const std::string& prefix) override {
    return Checked(inner_->List(prefix));
  }
  void Touch(const Entry& entry, absl::Duration slack) override { inner_->Touch(entry, slack); }
  absl::Status Remove(const std::string& name) override { return Checked(inner_->Remove(name)); }
  std::optional<std::string> SignedUrl(const std::string& name, const std::string& media_type,
                                       const std::string& download_name) override {
    return inner_->SignedUrl(name, media_type, download_name);
  }

 private:
  absl::Status Checked(absl::Status status);
  template <typename T>
  absl::StatusOr<T> Checked(absl::StatusOr<T> result) {
    Checked(result.status()).IgnoreError();
    return result;
  }
  void EvictTiles(uint64_t bytes);

  const std::shared_ptr<Volume> inner_;
  Metrics& metrics_;
  const std::string probe_name_ = kUnfinishedFolder + RandomId(24);
  absl::Mutex eviction_mutex_;
  mutable absl::Mutex mutex_;
  absl::Time failing_since_ ABSL_GUARDED_BY(mutex_) = absl::InfiniteFuture();
};

}  // namespace lithogen::server
