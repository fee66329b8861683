#pragma once

#include "server/jobs/readers.h"
#include "server/jobs/ticker.h"
#include "server/tiles/world_cache.h"

namespace lithogen::server {

// A front end's part in tiles. It serves those that are kept, and asks a worker for the others,
// again and again while anyone waits. So a tile needs no record, outlives any worker, and is given
// up when its last reader leaves. Thread-safe.
class TileDesk {
 public:
  TileDesk(SharedState& state, WorldCache& worlds, double most_tile_bytes);

  absl::StatusOr<std::unique_ptr<Reader<v1::Chunk>>> Read(const std::string& tenant,
                                                          const v1::ReadTileRequest& request);
  void Hear(const records::TileNotice& notice);

 private:
  class TileReader;
  struct Waiter;
  struct Order {
    records::TileNotice::Want want;
    std::string parcel;  // All tiles of one go to one worker, which then grows its rock once.
    std::vector<std::weak_ptr<Waiter>> waiters = {};
  };

  void Place(const std::string& name, const Order& order, const std::shared_ptr<Waiter>& waiter);
  void Assign(Order& order) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  void Repeat();

  SharedState& state_;
  WorldCache& worlds_;
  absl::Mutex mutex_;
  std::map<std::string, Order> orders_
      ABSL_GUARDED_BY(mutex_);  // By the tile's name in the volume.
  std::map<std::string, absl::Time> workers_ ABSL_GUARDED_BY(mutex_);  // When each was last heard.
  std::atomic<bool> has_new_tiles_ = true;
  Ticker repeater_, evicter_;
};

}  // namespace lithogen::server
