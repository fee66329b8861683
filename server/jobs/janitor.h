#pragma once

#include "server/jobs/settings.h"
#include "server/jobs/shared_state.h"
#include "server/jobs/ticker.h"

namespace lithogen::server {

// Ends the jobs that are overdue or abandoned, queues again those of a silent worker, and keeps the
// store within its cap and retention time. Each front end has one; they need no leader, as every
// change is a compare-and-swap.
class Janitor {
 public:
  Janitor(SharedState& state, const Settings& settings) : state_(state), settings_(settings) {}

 private:
  void Announce();
  void EndUnwanted();
  void MindWorker(const records::Run& run, absl::Time now);
  void Tidy();
  void ShowFull(bool full);
  // Returns whether it must be done again, for files that were still being read.
  bool Sweep();

  SharedState& state_;
  const Settings settings_;
  absl::Time in_touch_since_ = absl::InfinitePast(), last_look_ = absl::Now();
  absl::Time next_tidy_ = absl::InfinitePast(), last_tidy_ = absl::InfinitePast();
  absl::Time last_sweep_ = absl::InfinitePast();
  uint64_t tidied_version_ = 0;
  ArtifactStore::Checksums stored_;
  bool sweep_again_ = false;
  // Apart, so that a slow disk or back end never makes a watched job look abandoned.
  Ticker announcer_{absl::Milliseconds(250), [this] { Announce(); }};
  Ticker ender_{absl::Milliseconds(100), [this] { EndUnwanted(); }};
  Ticker tidier_{absl::Milliseconds(200), [this] { Tidy(); }};
};

}  // namespace lithogen::server
