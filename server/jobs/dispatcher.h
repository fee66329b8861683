#pragma once

#include "server/jobs/settings.h"
#include "server/jobs/shared_state.h"
#include "server/telemetry/log.h"

namespace lithogen::server {

// The bytes to reserve for a run. A run that has crashed a server reserves all the memory, so that
// it runs alone and a second crash can only be its fault. A run that is too large for this server
// reserves nothing, because it fails at once.
inline double MemoryToReserve(const records::Run& run, const Settings& settings) {
  if (run.memory_bytes() > settings.memory) return 0;
  return run.crashes() > 0 ? settings.memory : run.memory_bytes();
}

// Requeues a run whose worker has died, unless that attempt has already ended.
absl::Status Requeue(const records::Run& interrupted, SharedState& state, const Settings& settings);

// Chooses the next run for this server by fair-share scheduling, and leases its ticket. The tenant
// with the fewest running runs goes first, then the tenant that least recently started one.
// Remaining ties go by priority, then by arrival. Not thread-safe.
class Dispatcher {
 public:
  struct Assignment {
    // Null if no run can start now. Ask again after the run table changes, or after `retry_after`.
    RunPtr run;
    std::unique_ptr<Lease> lease = nullptr;
    absl::Duration retry_after = absl::Seconds(1);
  };

  Dispatcher(SharedState& state, const Settings& settings) : state_(state), settings_(settings) {}

  // Requeues every run that was left waiting or running. Call this if the queue starts empty.
  absl::Status Recover();

  // Starts a run that needs at most `free_memory` bytes. It does not backfill: if the next run
  // could fit later, no smaller run overtakes it.
  absl::StatusOr<Assignment> Next(double free_memory);

 private:
  // Whether the run is left to a larger or a newer server of the cluster. A standalone server takes
  // every run, and fails one that it cannot execute with the reason.
  bool NeedsAnotherServer(const records::Run& run);
  // The oldest waiting run of each lane that this server could execute, in scheduling order.
  std::vector<RunPtr> LaneHeads(const std::vector<RunPtr>& active);
  absl::StatusOr<Assignment> TakeFrom(const std::string& lane, double free_memory);
  // Marks the run as running. Returns null if another server started it first.
  absl::StatusOr<RunPtr> Start(const std::string& lane, const Lease& lease);
  // Pushes a new ticket for a run that has had none for too long. Returns when to look again.
  absl::Duration RepairMissingTicket(const records::Run& head);

  SharedState& state_;
  const Settings settings_;
  absl::flat_hash_map<std::string, int64_t> last_start_times_;  // By tenant.
  absl::Time last_redelivery_poll_ = absl::InfinitePast();
  absl::flat_hash_map<std::string, absl::Time> ticketless_since_;  // By run.
  LogThrottle newer_run_log_;
};

}  // namespace lithogen::server
