#pragma once

#include "core/job/plan.h"
#include "server/jobs/settings.h"
#include "server/jobs/shared_state.h"

namespace lithogen::server {

// Admits work: it checks a request and the tenant's quotas, then answers from the cache, joins an
// equal run, or queues a new one. Thread-safe.
class Scheduler {
 public:
  struct Admitted {
    std::string job_id;
    v1::JobOptions options;
  };

  Scheduler(SharedState& state, const Settings& settings) : state_(state), settings_(settings) {}

  // `request` is a Generate...Request.
  absl::StatusOr<Plan> Check(const Tenant& tenant, const google::protobuf::Message& request);
  // Unless it is detached, the job fails at `deadline`.
  absl::StatusOr<Admitted> Submit(const Tenant& tenant, const google::protobuf::Message& request,
                                  absl::Time deadline);
  absl::StatusOr<uint64_t> Upload(const Tenant& tenant, const v1::UploadInputRequest& chunk);
  absl::StatusOr<v1::DeleteInputResponse> DeleteInput(const Tenant& tenant,
                                                      const std::string& sha256);

  // Refuses all jobs from now on.
  void Close() { closed_ = true; }
  bool closed() const { return closed_; }

 private:
  absl::StatusOr<Admitted> Admit(const Tenant& tenant, const google::protobuf::Message& request,
                                 absl::Time deadline);
  absl::StatusOr<std::string> Place(const Tenant& tenant, records::Run run);
  // These two are ABORTED if another server came between.
  absl::StatusOr<std::string> TryToPlace(const Tenant& tenant, records::Run run);
  absl::StatusOr<std::string> Join(const records::Run& active, const records::Run& run);
  absl::Status CheckRoom(const Tenant& tenant, const Precedents& found) const;
  absl::Status Secure(const std::string& run_id);
  bool HoldsFiles(const records::Run& run) const;
  absl::Status CheckStorage(const Tenant& tenant, uint64_t more) const;

  SharedState& state_;
  const Settings settings_;
  std::atomic<bool> closed_ = false;
  absl::Mutex placing_;  // Two equal requests must not both find nothing.
};

absl::Status ShuttingDown();

}  // namespace lithogen::server
