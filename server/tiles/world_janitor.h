#pragma once

#include "server/jobs/shared_state.h"
#include "server/jobs/ticker.h"

namespace lithogen::server {

// Keeps the tile cache within its cap, and deletes the worlds that have expired. Each front end
// runs one. Thread-safe.
class WorldJanitor {
 public:
  WorldJanitor(SharedState& state, const Settings& settings) : state_(state), settings_(settings) {}

  // Adds to the estimate of the cache's size, so that it is listed only when it may be too large.
  void OnTileStored(uint64_t bytes) { tile_bytes_ += bytes; }

 private:
  void Tick();
  void ExpireWorlds();

  SharedState& state_;
  const Settings& settings_;
  std::atomic<uint64_t> tile_bytes_ = 0;
  absl::Time last_trim_ = absl::InfinitePast(), last_expiry_ = absl::InfinitePast();
  Ticker ticker_{absl::Seconds(1), [this] { Tick(); }};
};

}  // namespace lithogen::server
