#pragma once

#include "core/schema/ids.h"
#include "server/jobs/memory_budget.h"
#include "server/jobs/settings.h"
#include "server/jobs/shared_state.h"
#include "server/jobs/ticker.h"
#include "server/telemetry/log.h"
#include "server/tiles/worker_roster.h"
#include "server/tiles/world_cache.h"

namespace lithogen::server {

// The error for a path that the world does not have. `hint` is appended.
absl::Status NoSuchTile(const std::string& path, const std::string& hint = "");

// The worker's side of tile serving. Tiles have their own threads, so that tiles and jobs wait
// for each other only if memory is short. Tenants are served round-robin, and coarse tiles first.
// Thread-safe.
class TileWorkers {
 public:
  TileWorkers(SharedState& state, WorldCache& worlds, MemoryBudget& memory,
              const Settings& settings);
  ~TileWorkers();

  void OnNotice(const records::TileNotice& notice);
  // Announces that this worker is alive, and what it is making. Cancels the tiles that are no
  // longer requested, or are over the time limit.
  void SendHeartbeat();
  // Announces that this worker is leaving. It still makes the tiles that it is asked for.
  void Close();
  bool idle() const;

 private:
  struct Task {
    records::TileNotice::Want want;
    absl::Time first_requested, last_requested;
    std::shared_ptr<Context> context = nullptr;   // Set once a thread has taken it.
    absl::Time started = absl::InfiniteFuture();  // When it got its memory.
    bool is_overdue = false;
  };
  using Tasks = std::map<std::string, Task>;

  void WorkerLoop(int threads);
  bool HasWork() const ABSL_SHARED_LOCKS_REQUIRED(mutex_);
  std::optional<Tasks::value_type> WaitForTask();
  // Fills in `outcome`, which has the tile's name, apart from the failure.
  absl::Status GenerateTile(const Task& task, records::TileNotice::Outcome& outcome);
  absl::Status StoreTile(const Task& task, const std::string& name, const std::string& bytes);

  SharedState& state_;
  WorldCache& worlds_;
  MemoryBudget& memory_;
  const absl::Duration disk_wait_, time_limit_;
  const std::string id_ = RandomId(16);
  LogThrottle old_front_end_log_;
  std::atomic<bool> is_leaving_ = false;
  mutable absl::Mutex mutex_;
  Tasks tasks_ ABSL_GUARDED_BY(mutex_);  // Keyed by the tile's name in the volume.
  std::map<std::string, uint64_t> last_served_ ABSL_GUARDED_BY(mutex_);  // By tenant.
  uint64_t served_count_ ABSL_GUARDED_BY(mutex_) = 0;
  bool stopped_ ABSL_GUARDED_BY(mutex_) = false;
  std::vector<std::jthread> threads_;
  Ticker heartbeat_ticker_{kTileHeartbeatInterval, [this] { SendHeartbeat(); }};
};

}  // namespace lithogen::server
