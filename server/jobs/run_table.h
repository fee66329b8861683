#pragma once

#include <absl/container/flat_hash_map.h>
#include <absl/synchronization/mutex.h>

#include <vector>

#include "server/jobs/run_index.h"
#include "server/store/backend.h"
#include "server/telemetry/metrics.h"

namespace lithogen::server {

// This server's in-memory replica of every run's record, kept up to date by the record store's
// change feed. Thread-safe.
class RunTable {
 public:
  // Called for each change, in order, with null for an erased run. It must not modify the table.
  using ChangeCallback = std::function<void(const std::string& id, const RunPtr& run)>;
  // Returns whether it changed the record. After a conflict it is called again, on the newer
  // record.
  using Mutation = std::function<bool(records::Run&)>;

  RunTable(RecordStore& record_store, Metrics& metrics)
      : record_store_(record_store), metrics_(metrics) {}

  // Call this once, before any other method.
  absl::Status Subscribe(ChangeCallback on_change);
  // Catches up with the other servers.
  absl::Status Sync();
  // When Sync last failed.
  absl::Time last_outage() const { return absl::FromUnixMicros(last_outage_); }

  RunPtr Find(const std::string& id) const;
  // The runs that are queued or running.
  std::vector<RunPtr> Active() const;
  // `visit` must not call the table.
  void ForEach(const std::function<void(const RunPtr&)>& visit) const;
  // These two forward to RunIndex.
  AdmissionInfo GetAdmissionInfo(const records::Run& run) const;
  uint64_t StoredBytes(const std::string& tenant) const;

  // Both return ABORTED if the id is taken. In a shared record store, the id of an erased run stays
  // taken for half an hour.
  absl::Status Create(const records::Run& run);
  absl::Status ReserveId(const std::string& id);
  // Applies `change` in a compare-and-swap loop (optimistic concurrency). Returns whether it wrote,
  // which is false if the run is missing. A run that is left without jobs is erased.
  absl::StatusOr<bool> Update(
      const std::string& id, const Mutation& change,
      RecordStore::Durability durability = RecordStore::Durability::kEventual);

  // The version increases with each change, and with each call to WakeWaiters.
  uint64_t version() const;
  void WakeWaiters();
  void WaitForVersionAfter(uint64_t version, absl::Duration timeout) const;

 private:
  struct Entry {
    RunPtr run;
    uint64_t revision = 0;
  };

  Entry Lookup(const std::string& id) const;
  void RecordEnd(const records::Run& run, const std::string& job_id);

  RecordStore& record_store_;
  Metrics& metrics_;
  mutable absl::Mutex mutex_;
  absl::flat_hash_map<std::string, Entry> runs_ ABSL_GUARDED_BY(mutex_);
  absl::flat_hash_map<std::string, RunPtr> active_ ABSL_GUARDED_BY(mutex_);
  RunIndex index_ ABSL_GUARDED_BY(mutex_);
  std::atomic<int64_t> last_outage_ = 0;
  uint64_t version_ ABSL_GUARDED_BY(mutex_) = 0;
};

}  // namespace lithogen::server
