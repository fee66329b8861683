#pragma once

#include "server/tiles/tile_readers.h"
#include "server/tiles/tile_workers.h"
#include "server/tiles/world_janitor.h"

namespace lithogen::server {

// Owns the parts of one server that serve and make tiles, and passes bus messages to them.
class TileService {
 public:
  using DeletionCallback = std::function<void(const records::TileNotice::Deletion&)>;

  // The arguments must outlive the service. Call Stop before the back end is destroyed, and
  // destroy the service after it.
  TileService(SharedState& state, const Settings& settings, MemoryBudget& memory)
      : state_(state), settings_(settings), memory_(memory) {
    memory.SetCache(MemoryBudget::kTiles, [this](double bytes) { worlds_.ShrinkTo(bytes); });
  }

  absl::Status Start(DeletionCallback on_deletion);
  // Asks the front ends to prefer other workers.
  void Close();
  void Stop();
  // Whether no client waits for a tile here, and none is being made.
  bool idle() const;
  void RecordMetrics() const;
  // Only a front end has these.
  TileReaders& readers() { return front_end_->readers; }

 private:
  struct FrontEnd {
    FrontEnd(SharedState& state, const Settings& settings)
        : dispatcher(state, settings),
          readers(state, settings, dispatcher),
          janitor(state, settings) {}

    TileDispatcher dispatcher;
    TileReaders readers;
    WorldJanitor janitor;
  };

  void OnNotice(const records::TileNotice& notice);

  SharedState& state_;
  const Settings& settings_;
  MemoryBudget& memory_;
  WorldCache worlds_{state_.worlds, settings_.tile_memory};
  DeletionCallback on_deletion_;
  std::atomic<bool> stopped_ = false;
  std::atomic<int> active_callbacks_ = 0;
  std::unique_ptr<FrontEnd> front_end_;
  std::unique_ptr<TileWorkers> workers_;
};

}  // namespace lithogen::server
