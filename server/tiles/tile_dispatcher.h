#pragma once

#include "server/jobs/readers.h"
#include "server/jobs/ticker.h"
#include "server/tiles/world_cache.h"

namespace lithogen::server {

// The front end's side of tile serving. It serves cached tiles, and requests the others from a
// worker, resending the request for as long as any client waits. Clients that want the same tile
// share one request (single flight). A tile therefore needs no stored record: if the worker dies,
// the request goes to another, and when the last client leaves, it is cancelled. A tile under which
// two workers have died fails. Thread-safe.
class TileDispatcher {
 public:
  TileDispatcher(SharedState& state, WorldCache& worlds, double max_tile_bytes);

  absl::StatusOr<std::unique_ptr<Reader<v1::Chunk>>> Read(const std::string& tenant,
                                                          const v1::ReadTileRequest& request);
  void OnNotice(const records::TileNotice& notice);

 private:
  class TileReader;
  struct Waiter;
  struct PendingTile {
    records::TileNotice::Want want;
    // All tiles of one model go to the same worker, so that it is grown only once.
    std::string model;
    bool has_started = false;  // By its worker's last heartbeat.
    std::vector<std::weak_ptr<Waiter>> waiters = {};
  };

  absl::Status Enqueue(const std::string& name, const PendingTile& pending,
                       const std::shared_ptr<Waiter>& waiter);
  // Keeps the request's worker if that is alive. Otherwise a model's tile goes to the worker
  // chosen by rendezvous hashing, and any other tile to the least loaded worker, with ties broken
  // by the same hashing.
  void AssignWorker(PendingTile& pending) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  void ResendRequests();
  // Counts a death against each tile that a silent worker had started.
  void ForgetDeadWorkers() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  bool IsDeadly(const std::string& name) const ABSL_SHARED_LOCKS_REQUIRED(mutex_);
  // Ends the wait of all who want a tile.
  void Resolve(const std::string& name, const absl::Status& outcome);

  SharedState& state_;
  WorldCache& worlds_;
  absl::Mutex mutex_;
  // Keyed by the tile's name in the volume.
  std::map<std::string, PendingTile> pending_tiles_ ABSL_GUARDED_BY(mutex_);
  // The time of each worker's last heartbeat.
  std::map<std::string, absl::Time> workers_ ABSL_GUARDED_BY(mutex_);
  // When workers died while making a tile, by its name.
  std::multimap<std::string, absl::Time> deaths_ ABSL_GUARDED_BY(mutex_);
  std::atomic<bool> has_new_tiles_ = true;
  Ticker resend_ticker_, eviction_ticker_;
};

}  // namespace lithogen::server
