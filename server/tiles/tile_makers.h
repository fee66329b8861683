#pragma once

#include "core/schema/ids.h"
#include "server/jobs/settings.h"
#include "server/jobs/shared_state.h"
#include "server/jobs/ticker.h"
#include "server/tiles/world_cache.h"

namespace lithogen::server {

// How often workers and front ends repeat themselves, and how long a silence means that one is
// gone.
inline constexpr absl::Duration kTileBeat = absl::Milliseconds(250),
                                kTileSilence = absl::Seconds(2);

// The tile of this name, or nothing if it is not kept whole.
std::string TakeTile(Volume& volume, const std::string& name);

// A worker's part in tiles: threads beside those of its jobs, so that neither waits for the other.
// Tenants take turns. Thread-safe.
class TileMakers {
 public:
  TileMakers(SharedState& state, WorldCache& worlds, const Settings& settings);
  ~TileMakers();

  void Hear(const records::TileNotice& notice);
  // Says that this worker is there, and gives up the tiles that nobody asks for any more.
  void Beat();

 private:
  struct Task {
    records::TileNotice::Want want;
    absl::Time first_heard, last_heard;
    std::shared_ptr<Context> context = nullptr;  // Once it is being made.
  };
  using Tasks = std::map<std::string, Task>;

  void Work(int threads);
  bool HasWork() const ABSL_SHARED_LOCKS_REQUIRED(mutex_);
  std::optional<Tasks::value_type> Take();
  absl::Status Make(const std::string& name, const Task& task);
  absl::Status Keep(const std::string& name, const std::string& bytes, const Context& context);

  SharedState& state_;
  WorldCache& worlds_;
  const absl::Duration disk_wait_;
  const std::string id_ = RandomId(16);
  absl::Mutex mutex_;
  Tasks tasks_ ABSL_GUARDED_BY(mutex_);  // By the tile's name in the volume.
  std::map<std::string, uint64_t> last_turns_ ABSL_GUARDED_BY(mutex_);  // By tenant.
  uint64_t turns_ ABSL_GUARDED_BY(mutex_) = 0;
  bool stopped_ ABSL_GUARDED_BY(mutex_) = false;
  std::vector<std::jthread> threads_;
  Ticker beater_{kTileBeat, [this] { Beat(); }};
};

}  // namespace lithogen::server
