#pragma once

#include <absl/container/flat_hash_map.h>

#include <map>

#include "server/jobs/run_record.h"

namespace lithogen::server {

// What the records hold that bears on one request.
struct Precedents {
  RunPtr retried;  // It has the latest job with the same request_id, `retried_job`.
  std::string retried_job;
  RunPtr finished, active;       // The latest equal runs.
  int waiting = 0, running = 0;  // Runs, of all tenants.
  int rivals = 0;                // Other tenants that have a run waiting.
  int own_waiting = 0, own_jobs = 0;
};

// The records, sorted and summed so that admission reads none but those that it needs.
class RunIndex {
 public:
  // `sign` is 1 to add a record, and -1 to take out one that was added.
  void Count(const RunPtr& run, int sign);

  // `run` has one claim.
  Precedents Search(const records::Run& run) const;
  // Of a tenant's files. One that runs share counts once.
  uint64_t StoredBytes(const std::string& tenant) const;

 private:
  struct Share {
    int waiting = 0, jobs = 0;
    uint64_t bytes = 0;
    absl::flat_hash_map<std::string, int> uses;  // By checksum.
  };
  // Runs by a name, a time and an id.
  using Timeline = std::map<std::tuple<std::string, int64_t, std::string>, RunPtr>;

  static const Timeline::value_type* Latest(const Timeline& timeline, const std::string& name);

  Timeline requests_, finished_, active_;
  absl::flat_hash_map<std::string, Share> shares_;
  int waiting_ = 0, running_ = 0, waiting_tenants_ = 0;
};

}  // namespace lithogen::server
