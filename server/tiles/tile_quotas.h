#pragma once

#include <absl/status/status.h>

#include <map>

#include "server/access/rate_limiter.h"

namespace lithogen::server {

// Limits how many tiles the tiles_only keys have made, since anyone can take such a key from a
// page. Cached tiles are not counted. Thread-safe.
class TileQuotas {
 public:
  // `max_waits` is for all tenants together.
  explicit TileQuotas(int max_waits) : max_waits_(max_waits) {}

  // Counts a request that must wait for a worker. If it returns OK, call Release afterwards.
  absl::Status Acquire(const Tenant& tenant);
  void Release(const Tenant& tenant);

 private:
  const int max_waits_;
  RateLimiter rates_;
  absl::Mutex mutex_;
  std::map<std::string, int> waits_ ABSL_GUARDED_BY(mutex_);  // By tenant, and never 0.
  int all_waits_ ABSL_GUARDED_BY(mutex_) = 0;
};

}  // namespace lithogen::server
