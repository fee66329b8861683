#pragma once

#include <absl/time/time.h>

#include <map>
#include <set>

#include "server/store/records.pb.h"

namespace lithogen::server {

// How often workers send heartbeats and front ends resend requests, and how long a silent peer
// takes to count as gone.
inline constexpr absl::Duration kTileHeartbeatInterval = absl::Milliseconds(250),
                                kTileHeartbeatTimeout = absl::Seconds(2);

// The workers that a front end can ask for tiles, as their heartbeats tell. Not thread-safe.
class WorkerRoster {
 public:
  void OnHeartbeat(const records::TileNotice::Heartbeat& heartbeat);
  // Forgets the workers that have fallen silent.
  void Expire(absl::Time now);
  // Counts every worker as heard, for when the silence is this server's own.
  void Refresh(absl::Time now);

  size_t size() const { return workers_.size(); }
  bool Contains(const std::string& worker) const { return workers_.contains(worker); }
  // The workers of a model version. Those that are draining are left out, unless they all are.
  std::set<std::string> Candidates(uint32_t model_version) const;
  // The model version for a path that names none: this server's own, unless all the workers have
  // other ones, as in a rolling upgrade.
  uint32_t PreferredVersion() const;

  // Blames the tile for the silence of a worker that was making it. The blame is lifted if that
  // worker is heard again, and after ten minutes.
  void Blame(const std::string& tile, const std::string& worker, absl::Time now);
  // The number of workers for which the tile was blamed before `time`.
  int Deaths(const std::string& tile, absl::Time time = absl::InfiniteFuture()) const;

 private:
  struct Worker {
    absl::Time heard;
    uint32_t model_version;
    bool is_leaving;
  };
  struct Death {
    std::string worker;
    absl::Time time;
  };

  std::map<std::string, Worker> workers_;
  std::multimap<std::string, Death> deaths_;  // By the tile's name.
};

}  // namespace lithogen::server
