#include "server/store/monitored_volume.h"

#include "server/store/tile_cache.h"
#include "server/telemetry/log.h"

namespace lithogen::server {
namespace {

constexpr uint64_t kSpareBytes = 64 << 20;
constexpr size_t kProbeBytes = 64 << 10;
constexpr absl::Duration kMaxFailingTime = absl::Seconds(5);

}  // namespace

absl::Status MonitoredVolume::Checked(absl::Status status) {
  if (status.ok() || absl::IsNotFound(status)) return status;
  metrics_.Record(Metric::kStoreErrors, 1);
  const absl::MutexLock lock(&mutex_);
  if (failing_since_ == absl::InfiniteFuture()) {
    failing_since_ = absl::Now();
    Log(Level::kError, std::string(status.message()));
  }
  return status;
}

void MonitoredVolume::EvictTiles(uint64_t bytes) {
  const absl::MutexLock lock(&eviction_mutex_);
  const uint64_t freed = TileCache(*inner_).Evict(bytes).value_or(0);
  if (freed > 0) {
    Log(Level::kWarning, "the store is nearly full, so tiles were evicted",
        {{"bytes", static_cast<double>(freed)}});
  }
}

absl::Status MonitoredVolume::Write(const std::string& name, std::string&& bytes) {
  absl::Status status = inner_->Write(name, std::move(bytes));
  if (absl::IsResourceExhausted(status)) {
    EvictTiles(bytes.size() + kSpareBytes);  // NOLINT(bugprone-use-after-move): it is left whole.
    status = inner_->Write(name, std::move(bytes));
  }
  return Checked(status);
}

void MonitoredVolume::Probe() {
  const uint64_t free = inner_->FreeBytes().value_or(kSpareBytes);
  if (free < kSpareBytes) EvictTiles(2 * kSpareBytes - free);
  {
    const absl::MutexLock lock(&mutex_);
    if (failing_since_ == absl::InfiniteFuture() && free >= kProbeBytes) return;
  }
  if (!Write(probe_name_, std::string(kProbeBytes, 0)).ok() || !Remove(probe_name_).ok()) return;
  const absl::MutexLock lock(&mutex_);
  if (std::exchange(failing_since_, absl::InfiniteFuture()) != absl::InfiniteFuture())
    Log(Level::kInfo, "the store takes writes again");
}

bool MonitoredVolume::healthy() const {
  const absl::MutexLock lock(&mutex_);
  return absl::Now() - failing_since_ < kMaxFailingTime;
}

}  // namespace lithogen::server
