#include "server/tiles/worker_roster.h"

#include <absl/time/clock.h>

#include "core/world/world.h"

namespace lithogen::server {

void WorkerRoster::OnHeartbeat(const records::TileNotice::Heartbeat& heartbeat) {
  workers_[heartbeat.worker()] = {absl::Now(), heartbeat.model_version(), heartbeat.is_leaving()};
  std::erase_if(deaths_,
                [&](const auto& death) { return death.second.worker == heartbeat.worker(); });
}

void WorkerRoster::Expire(absl::Time now) {
  std::erase_if(workers_, [&](const auto& worker) {
    return now - worker.second.heard > kTileHeartbeatTimeout;
  });
  std::erase_if(deaths_,
                [&](const auto& death) { return now - death.second.time > absl::Minutes(10); });
}

void WorkerRoster::Refresh(absl::Time now) {
  for (auto& [id, worker] : workers_) worker.heard = now;
}

std::set<std::string> WorkerRoster::Candidates(uint32_t model_version) const {
  std::set<std::string> staying, leaving;
  for (const auto& [id, worker] : workers_) {
    if (worker.model_version == model_version) (worker.is_leaving ? leaving : staying).insert(id);
  }
  return staying.empty() ? leaving : staying;
}

uint32_t WorkerRoster::PreferredVersion() const {
  uint32_t newest = 0;
  for (const auto& [id, worker] : workers_) {
    if (worker.model_version == world::kModelVersion) return world::kModelVersion;
    newest = std::max(newest, worker.model_version);
  }
  return newest == 0 ? world::kModelVersion : newest;
}

void WorkerRoster::Blame(const std::string& tile, const std::string& worker, absl::Time now) {
  deaths_.emplace(tile, Death{worker, now});
}

int WorkerRoster::Deaths(const std::string& tile, absl::Time time) const {
  const auto [first, last] = deaths_.equal_range(tile);
  return static_cast<int>(
      std::count_if(first, last, [&](const auto& death) { return death.second.time < time; }));
}

}  // namespace lithogen::server
