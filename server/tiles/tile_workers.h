#pragma once

#include "core/schema/ids.h"
#include "server/jobs/memory_budget.h"
#include "server/jobs/settings.h"
#include "server/jobs/shared_state.h"
#include "server/jobs/ticker.h"
#include "server/tiles/world_cache.h"

namespace lithogen::server {

// How often workers send heartbeats and front ends resend requests, and how long a silent peer
// takes to count as gone.
inline constexpr absl::Duration kTileHeartbeatInterval = absl::Milliseconds(250),
                                kTileHeartbeatTimeout = absl::Seconds(2);

// Returns the cached tile, or an empty string if it is missing or damaged.
std::string ReadCachedTile(Volume& volume, const std::string& name);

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
  absl::Status GenerateTile(const std::string& name, const Task& task);
  absl::Status StoreTile(const std::string& name, const std::string& bytes, const Context& context);

  SharedState& state_;
  WorldCache& worlds_;
  MemoryBudget& memory_;
  const absl::Duration disk_wait_, time_limit_;
  const std::string id_ = RandomId(16);
  absl::Mutex mutex_;
  Tasks tasks_ ABSL_GUARDED_BY(mutex_);  // Keyed by the tile's name in the volume.
  std::map<std::string, uint64_t> last_served_ ABSL_GUARDED_BY(mutex_);  // By tenant.
  uint64_t served_count_ ABSL_GUARDED_BY(mutex_) = 0;
  bool stopped_ ABSL_GUARDED_BY(mutex_) = false;
  std::vector<std::jthread> threads_;
  Ticker heartbeat_ticker_{kTileHeartbeatInterval, [this] { SendHeartbeat(); }};
};

}  // namespace lithogen::server
