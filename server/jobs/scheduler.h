#pragma once

#include "core/job/plan.h"
#include "server/jobs/settings.h"
#include "server/jobs/store_checks.h"

namespace lithogen::server {

// Admission control. The scheduler checks a request and the tenant's quotas. Then it answers from
// the cache, attaches the job to an identical active run (single flight), or queues a new run.
// Thread-safe.
class Scheduler {
 public:
  struct Admitted {
    std::string job_id;
    v1::JobOptions options;
  };

  Scheduler(SharedState& state, const Settings& settings) : state_(state), settings_(settings) {}

  // `request` is a Generate...Request.
  absl::StatusOr<Plan> Check(const Tenant& tenant, const google::protobuf::Message& request);
  // Unless the job is detached, it fails at `deadline`.
  absl::StatusOr<Admitted> Submit(const Tenant& tenant, const google::protobuf::Message& request,
                                  absl::Time deadline);
  absl::StatusOr<uint64_t> Upload(const Tenant& tenant, const v1::UploadInputRequest& chunk);
  // Stores a valid serialized Input, and returns its SHA-256.
  absl::StatusOr<std::string> StoreInput(const Tenant& tenant, std::string bytes);
  absl::StatusOr<v1::DeleteInputResponse> DeleteInput(const Tenant& tenant,
                                                      const std::string& sha256);

  // Refuses all jobs from now on.
  void Close() { closed_ = true; }
  bool closed() const { return closed_; }

 private:
  absl::StatusOr<Admitted> Admit(const Tenant& tenant, const google::protobuf::Message& request,
                                 absl::Time deadline);
  absl::StatusOr<std::string> FindOrCreateJob(const Tenant& tenant, records::Run run);
  // These two return ABORTED if they lose a race with another server.
  absl::StatusOr<std::string> TryFindOrCreateJob(const Tenant& tenant, records::Run run,
                                                 StoreChecks& store);
  absl::StatusOr<std::string> JoinRun(const records::Run& active, const records::Run& run);
  absl::Status CheckQueue(const AdmissionInfo& found) const;
  absl::Status MakeDurable(const std::string& run_id);
  absl::Status CheckRoomForInput(const Tenant& tenant, uint64_t size, uint64_t more) const;

  SharedState& state_;
  const Settings settings_;
  std::atomic<bool> closed_ = false;
  // Serializes submissions, so that two identical requests cannot both start a run.
  absl::Mutex submit_mutex_;
};

absl::Status ShuttingDown();

}  // namespace lithogen::server
