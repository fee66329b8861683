#pragma once

#include "core/world/address.h"
#include "server/jobs/shared_state.h"
#include "server/jobs/ticker.h"
#include "server/telemetry/log.h"
#include "server/tiles/worker_roster.h"

namespace lithogen::server {

// One client's wait for a tile. Thread-safe.
class TileWaiter {
 public:
  void SetWakeCallback(std::function<void()> wake);
  // OK means that the client should look in the cache again.
  void Wake(const absl::Status& outcome);
  // Returns each outcome once. The first call returns OK.
  std::optional<absl::Status> TakeOutcome();

 private:
  absl::Mutex mutex_;
  std::optional<absl::Status> outcome_ ABSL_GUARDED_BY(mutex_) = absl::OkStatus();
  std::function<void()> wake_ ABSL_GUARDED_BY(mutex_);
};

// The front end's requests for tiles that are not cached. It asks a worker of the tile's model
// version, and resends the request for as long as any client waits. Clients that want the same tile
// share one request (single flight). A tile therefore needs no stored record: if the worker dies,
// the request goes to another, and when the last client leaves, it is cancelled. A front end never
// loads a world. Thread-safe.
class TileDispatcher {
 public:
  struct Tile {
    std::string tenant, world_id;
    world::Address address;
    uint32_t model_version = 0;
    bool path_has_version = false;

    // In the cache.
    std::string Name() const;
  };

  TileDispatcher(SharedState& state, const Settings& settings)
      : state_(state), settings_(settings) {}

  // See WorkerRoster::PreferredVersion.
  uint32_t PreferredVersion() const;
  // Wakes the waiter when the tile has been made, or has failed.
  void Request(const Tile& tile, const std::shared_ptr<TileWaiter>& waiter);
  // Wakes the waiter within a heartbeat interval.
  void WakeSoon(const std::shared_ptr<TileWaiter>& waiter);
  void OnNotice(const records::TileNotice& notice);
  void RecordMetrics() const;

 private:
  using Waiters = std::vector<std::weak_ptr<TileWaiter>>;
  struct PendingTile {
    Tile tile;
    records::TileNotice::Want want = {};
    // All tiles of one model go to the same worker, so that it is grown only once.
    std::string model = {};
    bool has_started = false;             // By its worker's last heartbeat.
    absl::Time had_worker = absl::Now();  // When some worker could last have made it.
    Waiters waiters = {};
  };

  static void Wake(const Waiters& waiters, const absl::Status& outcome);
  PendingTile MakePending(const Tile& tile) const ABSL_SHARED_LOCKS_REQUIRED(mutex_);
  // Keeps the request's worker if that is alive. Otherwise a model's tile goes to the worker
  // chosen by rendezvous hashing, and any other tile to the least loaded worker, with ties broken
  // by the same hashing.
  void AssignWorker(PendingTile& pending) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  // Adds the tile's request to `notice`. Returns an outcome instead if the wait must end.
  std::optional<absl::Status> Advance(const std::string& name, PendingTile& pending,
                                      records::TileNotice& notice)
      ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  std::optional<absl::Status> OutcomeWithoutWorker(const PendingTile& pending)
      ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  void ResendRequests();
  // Ends the wait of all who want a tile whose name starts with `prefix`.
  void Resolve(const std::string& prefix, const absl::Status& outcome);

  SharedState& state_;
  const Settings& settings_;
  mutable absl::Mutex mutex_;
  // Keyed by the tile's name in the cache.
  std::map<std::string, PendingTile> pending_tiles_ ABSL_GUARDED_BY(mutex_);
  Waiters sleepers_ ABSL_GUARDED_BY(mutex_);
  WorkerRoster roster_ ABSL_GUARDED_BY(mutex_);
  absl::Time last_notice_ ABSL_GUARDED_BY(mutex_) = absl::Now();
  // World::side by the world's id, as the workers have told it.
  absl::flat_hash_map<std::string, float> world_sides_ ABSL_GUARDED_BY(mutex_);
  LogThrottle no_worker_log_, old_worker_log_, deadly_tile_log_;
  Ticker resend_ticker_{kTileHeartbeatInterval, [this] { ResendRequests(); }};
};

}  // namespace lithogen::server
