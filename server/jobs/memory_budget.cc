#include "server/jobs/memory_budget.h"

#include <cmath>

namespace lithogen::server {

MemoryBudget::Reservation::~Reservation() {
  const absl::MutexLock lock(&budget_.mutex_);
  budget_.reserved_[user_] -= bytes_;
}

MemoryBudget::Reservation MemoryBudget::ReserveForJob(double bytes) {
  bytes = std::floor(bytes);  // Whole numbers sum exactly.
  {
    const absl::MutexLock lock(&mutex_);
    reserved_[kJobs] += bytes;
    const auto fits = [this]() ABSL_NO_THREAD_SAFETY_ANALYSIS {
      return reserved_[kTiles] == 0 || reserved_[kJobs] + reserved_[kTiles] <= limit_;
    };
    mutex_.Await(absl::Condition(&fits));
  }
  ShrinkCaches();
  return {*this, kJobs, bytes};
}

MemoryBudget::Reservation MemoryBudget::ReserveForTile(double bytes, const Context& context) {
  bytes = std::floor(std::min(bytes, limit_));
  {
    const absl::MutexLock lock(&mutex_);
    const auto fits = [&]() ABSL_NO_THREAD_SAFETY_ANALYSIS {
      return reserved_[kJobs] + reserved_[kTiles] + bytes <= limit_;
    };
    while (!mutex_.AwaitWithTimeout(absl::Condition(&fits), absl::Milliseconds(100)))
      context.StopIfCancelled();
    reserved_[kTiles] += bytes;
    has_made_tiles_ = true;
  }
  ShrinkCaches();
  return {*this, kTiles, bytes};
}

double MemoryBudget::reserved() const {
  const absl::MutexLock lock(&mutex_);
  return reserved_[kJobs] + reserved_[kTiles];
}

void MemoryBudget::ShrinkCaches() {
  std::array<double, 2> shares = {};
  {
    const absl::MutexLock lock(&mutex_);
    const double free = std::max(limit_ - reserved_[kJobs] - reserved_[kTiles], 0.0);
    shares[kTiles] = has_made_tiles_ ? std::min(free, tile_cache_) : 0;
    shares[kJobs] = free - shares[kTiles];
  }
  for (const User user : {kJobs, kTiles}) shrinkers_[user](shares[user]);
}

}  // namespace lithogen::server
