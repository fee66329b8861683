#pragma once

#include "lithogen/v1/job_service.pb.h"
#include "server/jobs/shared_state.h"

namespace lithogen::server {

// Finds, lists, cancels and deletes the jobs of one tenant. Another tenant's job is NOT_FOUND, as
// if it did not exist.
class TenantJobs {
 public:
  TenantJobs(SharedState& state, const Tenant& tenant) : state_(state), tenant_(tenant.name) {}

  absl::StatusOr<RunPtr> Find(const std::string& job_id) const;
  absl::StatusOr<v1::Job> Get(const std::string& job_id) const;
  absl::StatusOr<v1::ListJobsResponse> List(const v1::ListJobsRequest& request) const;
  absl::StatusOr<v1::Job> Cancel(const std::string& job_id) const;
  absl::StatusOr<v1::DeleteJobResponse> Delete(const std::string& job_id) const;

 private:
  v1::Job Summarize(const records::Run& run, const records::Claim& claim) const;

  SharedState& state_;
  const std::string tenant_;
};

}  // namespace lithogen::server
