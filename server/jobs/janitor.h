#pragma once

#include "server/jobs/settings.h"
#include "server/jobs/shared_state.h"
#include "server/jobs/sweeper.h"
#include "server/jobs/ticker.h"

namespace lithogen::server {

// Ends jobs that are overdue or abandoned, requeues the runs of a worker whose heartbeat has timed
// out, and keeps the store within its size limit and retention time. Each front end runs a janitor.
// They need no leader election, because every change is a compare-and-swap.
class Janitor {
 public:
  // `sweeper` must have been started.
  Janitor(SharedState& state, const Settings& settings, const Sweeper& sweeper)
      : state_(state), settings_(settings), sweeper_(sweeper) {}

 private:
  void SendHeartbeat();
  void EndExpiredJobs();
  void RequeueIfWorkerLost(const records::Run& run, absl::Time now);
  void EnforceStoreLimits();
  void SetStoreFull(bool full);

  SharedState& state_;
  const Settings settings_;
  Sweeper sweeper_;
  absl::Time reconnect_deadline_ = absl::InfinitePast(), last_check_ = absl::Now();
  absl::Time next_eviction_ = absl::InfinitePast(), last_eviction_ = absl::InfinitePast();
  absl::Time last_sweep_ = absl::InfinitePast();
  uint64_t checked_version_ = 0;
  ArtifactStore::Checksums stored_;
  bool sweep_again_ = false;
  // Each task has its own thread, so that a slow disk or back end never delays the heartbeat and
  // makes a watched job look abandoned.
  Ticker heartbeat_ticker_{absl::Milliseconds(250), [this] { SendHeartbeat(); }};
  Ticker expiry_ticker_{absl::Milliseconds(100), [this] { EndExpiredJobs(); }};
  Ticker eviction_ticker_{absl::Milliseconds(200), [this] { EnforceStoreLimits(); }};
};

}  // namespace lithogen::server
