#pragma once

#include "server/tiles/tile_desk.h"
#include "server/tiles/tile_makers.h"

namespace lithogen::server {

// One server's whole part in tiles.
class TileService {
 public:
  // Both must outlive it. `Stop` it before the back end goes, and destroy it after.
  TileService(SharedState& state, const Settings& settings) : state_(state), settings_(settings) {}

  absl::Status Start();
  void Stop();
  // Only a front end has one.
  TileDesk& desk() { return *desk_; }

 private:
  SharedState& state_;
  const Settings& settings_;
  WorldCache worlds_{state_.worlds, settings_.tile_memory};
  std::atomic<bool> stopped_ = false;
  std::atomic<int> hearing_ = 0;
  std::unique_ptr<TileDesk> desk_;
  std::unique_ptr<TileMakers> makers_;
};

}  // namespace lithogen::server
