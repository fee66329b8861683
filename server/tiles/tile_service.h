#pragma once

#include "server/tiles/tile_dispatcher.h"
#include "server/tiles/tile_workers.h"

namespace lithogen::server {

// Owns one server's tile dispatcher and tile workers, and passes bus messages to them.
class TileService {
 public:
  // The arguments must outlive the service. Call Stop before the back end is destroyed, and
  // destroy the service after it.
  TileService(SharedState& state, const Settings& settings, MemoryBudget& memory)
      : state_(state), settings_(settings), memory_(memory) {
    memory.SetCache(MemoryBudget::kTiles, [this](double bytes) { worlds_.ShrinkTo(bytes); });
  }

  absl::Status Start();
  void Stop();
  // Only a front end has a dispatcher.
  TileDispatcher& dispatcher() { return *dispatcher_; }

 private:
  SharedState& state_;
  const Settings& settings_;
  MemoryBudget& memory_;
  WorldCache worlds_{state_.worlds, settings_.tile_memory};
  std::atomic<bool> stopped_ = false;
  std::atomic<int> active_callbacks_ = 0;
  std::unique_ptr<TileDispatcher> dispatcher_;
  std::unique_ptr<TileWorkers> workers_;
};

}  // namespace lithogen::server
