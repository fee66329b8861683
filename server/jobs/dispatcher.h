#pragma once

#include "server/jobs/settings.h"
#include "server/jobs/shared_state.h"

namespace lithogen::server {

// A run that has crashed a server takes all the memory, so that it runs alone, and a second crash
// is its own. One that is too large for this server takes none, as it fails at once.
inline double NeedOf(const records::Run& run, const Settings& settings) {
  if (run.memory_bytes() > settings.memory) return 0;
  return run.crashes() > 0 ? settings.memory : run.memory_bytes();
}

// Queues again a run whose worker has died, unless that attempt is over.
absl::Status Requeue(const records::Run& interrupted, SharedState& state, const Settings& settings);

// Chooses the next run for this server, and takes its ticket. The tenant with the fewest running
// goes first, then the one that has waited longest for a turn; then priority, then arrival.
// One thread at a time may use it.
class Dispatcher {
 public:
  struct Turn {
    RunPtr run;  // Null if there is none now; then ask again after a change, or after `patience`.
    std::unique_ptr<Lease> lease = nullptr;
    absl::Duration patience = absl::Seconds(1);
  };

  Dispatcher(SharedState& state, const Settings& settings) : state_(state), settings_(settings) {}

  // For a queue that starts empty: queues again all that was left waiting or running.
  absl::Status Recover();

  // Starts a run that needs at most `room` bytes. It passes over none that could fit later.
  absl::StatusOr<Turn> Next(double room);

 private:
  // Whether the run is left to a larger server. Alone, a server fails it with the reason.
  bool IsForAnother(const records::Run& run) const {
    return state_.backend.shared && run.memory_bytes() > settings_.memory;
  }
  // The first waiting run of each lane that this server could take, in the order of their turns.
  std::vector<RunPtr> Heads(const std::vector<RunPtr>& active);
  absl::StatusOr<Turn> TakeFrom(const std::string& lane, double room);
  // Null if another server has come first.
  absl::StatusOr<RunPtr> Start(const std::string& lane, const Lease& lease);
  absl::Duration MindMissingTicket(const records::Run& head);

  SharedState& state_;
  const Settings settings_;
  absl::flat_hash_map<std::string, int64_t> last_turns_;  // By tenant.
  absl::Time last_search_ = absl::InfinitePast();
  absl::flat_hash_map<std::string, absl::Time> ticketless_since_;  // By run.
};

}  // namespace lithogen::server
