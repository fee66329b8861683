#pragma once

#include <absl/container/flat_hash_map.h>

#include <map>

#include "server/jobs/run_record.h"

namespace lithogen::server {

// What the scheduler needs to know about existing runs in order to admit one request.
struct AdmissionInfo {
  // The run that holds `retried_job`, the latest job with the same request_id (idempotency key).
  RunPtr retried;
  std::string retried_job;
  RunPtr finished, active;       // The latest runs with the same cache key.
  int waiting = 0, running = 0;  // Runs of all tenants.
  int other_tenants = 0;         // Other tenants that have a run waiting.
  int own_waiting = 0, own_jobs = 0;
};

// Secondary indexes and counters over the run records, so that admission never scans them all.
class RunIndex {
 public:
  // `sign` is 1 to add a record, and -1 to remove one that was added before.
  void Update(const RunPtr& run, int sign);

  // `run` is the new run, which has exactly one claim.
  AdmissionInfo GetAdmissionInfo(const records::Run& run) const;
  // The total size of a tenant's files. A file that several runs share is counted once.
  uint64_t StoredBytes(const std::string& tenant) const;

 private:
  struct TenantUsage {
    int waiting = 0, jobs = 0;
    uint64_t bytes = 0;
    absl::flat_hash_map<std::string, int> ref_counts;  // Reference counts, by checksum.
  };
  // Runs ordered by (name, time, id).
  using TimeIndex = std::map<std::tuple<std::string, int64_t, std::string>, RunPtr>;

  static const TimeIndex::value_type* Latest(const TimeIndex& index, const std::string& name);

  TimeIndex requests_, finished_, active_;
  absl::flat_hash_map<std::string, TenantUsage> tenants_;
  int waiting_ = 0, running_ = 0, waiting_tenants_ = 0;
};

}  // namespace lithogen::server
