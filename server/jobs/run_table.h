#pragma once

#include <absl/container/flat_hash_map.h>
#include <absl/synchronization/mutex.h>

#include <vector>

#include "server/jobs/run_index.h"
#include "server/store/backend.h"
#include "server/telemetry/metrics.h"

namespace lithogen::server {

// This server's copy of every run's record, kept up to date by the ledger. Thread-safe.
class RunTable {
 public:
  // Hears of each change, in order, with null for an erased run. It must not change the table.
  using Listener = std::function<void(const std::string& id, const RunPtr& run)>;
  // Returns whether it has changed the record. It may be called again, on a newer one.
  using Change = std::function<bool(records::Run&)>;

  RunTable(Ledger& ledger, Metrics& metrics) : ledger_(ledger), metrics_(metrics) {}

  // Call it once, first.
  absl::Status Follow(Listener listener);
  // Catches up with the other servers.
  absl::Status Sync();
  // When that last failed.
  absl::Time last_outage() const { return absl::FromUnixMicros(last_outage_); }

  RunPtr Find(const std::string& id) const;
  // Those that wait or run.
  std::vector<RunPtr> Active() const;
  // `visit` must not call the table.
  void ForEach(const std::function<void(const RunPtr&)>& visit) const;
  // As the index's.
  Precedents Search(const records::Run& run) const;
  uint64_t StoredBytes(const std::string& tenant) const;

  // Both are ABORTED if the id is taken. In a shared ledger, an erased run's is for half an hour.
  absl::Status Create(const records::Run& run);
  absl::Status TakeId(const std::string& id);
  // Returns whether it wrote; a missing run gives false. A run left without jobs is erased.
  absl::StatusOr<bool> Update(const std::string& id, const Change& change,
                              Ledger::Saving saving = Ledger::Saving::kEventual);

  // Rises with each change, and with each Nudge.
  uint64_t version() const;
  void Nudge();
  void WaitPast(uint64_t version, absl::Duration timeout) const;

 private:
  struct Entry {
    RunPtr run;
    uint64_t revision = 0;
  };

  Entry Lookup(const std::string& id) const;
  void RecordEnd(const records::Run& run, const std::string& job_id);

  Ledger& ledger_;
  Metrics& metrics_;
  mutable absl::Mutex mutex_;
  absl::flat_hash_map<std::string, Entry> runs_ ABSL_GUARDED_BY(mutex_);
  absl::flat_hash_map<std::string, RunPtr> active_ ABSL_GUARDED_BY(mutex_);
  RunIndex index_ ABSL_GUARDED_BY(mutex_);
  std::atomic<int64_t> last_outage_ = 0;
  uint64_t version_ ABSL_GUARDED_BY(mutex_) = 0;
};

}  // namespace lithogen::server
