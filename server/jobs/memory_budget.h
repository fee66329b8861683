#pragma once

#include <absl/synchronization/mutex.h>

#include <functional>

#include "core/base/context.h"

namespace lithogen::server {

// Shares one server's memory among its running jobs, its tiles under way, and the caches of both.
// Jobs come first, since tiles are short. The caches get what is left. Thread-safe.
class MemoryBudget {
 public:
  enum User { kJobs, kTiles };

  // Gives its bytes back when it is destroyed.
  class Reservation {
   public:
    Reservation(MemoryBudget& budget, User user, double bytes)
        : budget_(budget), user_(user), bytes_(bytes) {}
    Reservation(const Reservation&) = delete;
    ~Reservation();

   private:
    MemoryBudget& budget_;
    User user_;
    double bytes_;
  };

  // `tile_cache` is the most that the tiles' cache holds.
  MemoryBudget(double bytes, double tile_cache) : limit_(bytes), tile_cache_(tile_cache) {}

  // `shrink` evicts from a user's cache down to a number of bytes. Set both before any reservation.
  void SetCache(User user, std::function<void(double)> shrink) {
    shrinkers_[user] = std::move(shrink);
  }

  // For a job that has been admitted. It waits only for tiles that are in its way.
  Reservation ReserveForJob(double bytes);
  // It waits until the bytes are free. A tile that needs more than there is runs alone. Throws
  // Cancelled.
  Reservation ReserveForTile(double bytes, const Context& context);

  double reserved() const;

 private:
  void ShrinkCaches();

  const double limit_, tile_cache_;
  std::array<std::function<void(double)>, 2> shrinkers_;
  mutable absl::Mutex mutex_;
  std::array<double, 2> reserved_ ABSL_GUARDED_BY(mutex_) = {};
  bool has_made_tiles_ ABSL_GUARDED_BY(mutex_) = false;
};

}  // namespace lithogen::server
