#pragma once

#include <absl/container/flat_hash_map.h>
#include <absl/synchronization/mutex.h>

#include <deque>

#include "server/access/tenant.h"

namespace lithogen::server {

// A sliding-window rate limiter: it logs the times of each tenant's requests over the last minute.
// Thread-safe.
class RateLimiter {
 public:
  void Count(const std::string& tenant, absl::Time now) {
    const absl::MutexLock lock(&mutex_);
    Recent(tenant, now).push_back(now);
  }

  // How long the tenant must wait before its next request, at `rate` a minute. 0 is no limit.
  absl::Duration Delay(const std::string& tenant, size_t rate, absl::Time now) {
    const absl::MutexLock lock(&mutex_);
    const std::deque<absl::Time>& times = Recent(tenant, now);
    if (rate == 0 || times.size() < rate) return absl::ZeroDuration();
    return times[times.size() - rate] + kWindow - now;
  }

 private:
  static constexpr absl::Duration kWindow = absl::Minutes(1);

  std::deque<absl::Time>& Recent(const std::string& tenant, absl::Time now)
      ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_) {
    std::deque<absl::Time>& times = times_[tenant];
    while (!times.empty() && times.front() + kWindow <= now) times.pop_front();
    return times;
  }

  absl::Mutex mutex_;
  absl::flat_hash_map<std::string, std::deque<absl::Time>> times_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace lithogen::server
