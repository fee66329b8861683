#pragma once

#include "server/jobs/shared_state.h"

namespace lithogen::server {

// Mark-and-sweep garbage collection of the jobs' files. If the records have been lost, every file
// would look like garbage. The sweeper then writes kOrphansMarker, and keeps the older files for a
// grace period, in which an operator can restore the records. Not thread-safe.
class Sweeper {
 public:
  Sweeper(SharedState& state, absl::Duration orphan_grace) : state_(state), grace_(orphan_grace) {}

  // Call this before the server accepts a job.
  absl::Status Start();
  // Deletes the files that no record lists. Returns true if some of them had to be left for now.
  absl::StatusOr<bool> Sweep();

 private:
  absl::Status HoldOrphans();
  // Takes the files that are in their grace period out of `unlisted`.
  absl::Status SpareOrphans(std::vector<Volume::Entry>& unlisted);
  absl::Status SweepUnfinishedFiles();

  SharedState& state_;
  const absl::Duration grace_;
  int losses_ = 0;  // Of the record store, that have been acted on.
  bool has_logged_orphans_ = false;
};

}  // namespace lithogen::server
