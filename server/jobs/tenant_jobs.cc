#include "server/jobs/tenant_jobs.h"

#include <absl/strings/str_format.h>
#include <google/protobuf/util/time_util.h>

#include "core/job/registry.h"
#include "core/schema/failure.h"
#include "core/schema/ids.h"
#include "core/schema/json_writer.h"

namespace lithogen::server {
namespace {

constexpr uint32_t kDefaultPageSize = 100, kMaxPageSize = 1000;
constexpr size_t kMaxReplyBytes = 4 << 20;  // A gRPC client's default limit.
constexpr size_t kTokenDigits = 16 + kJobIdDigits;

// The cursor for keyset pagination. Tokens sort by creation time.
std::string PageTokenOf(const records::Claim& claim) {
  return absl::StrFormat("%016x%s", claim.created_at(), claim.job_id());
}

absl::Status CancelledByCaller() { return absl::CancelledError("the job was cancelled"); }

}  // namespace

absl::StatusOr<RunPtr> TenantJobs::Find(const std::string& job_id) const {
  LITHOGEN_RETURN_IF_ERROR(state_.table.Sync());
  const auto lookup = [&]() -> absl::StatusOr<RunPtr> {
    RunPtr run = state_.table.Find(RunIdOf(job_id));
    if (run && run->tenant() == tenant_ && FindClaim(*run, job_id) != nullptr) return run;
    return NoSuchJob(job_id);
  };
  if (absl::StatusOr<RunPtr> run = lookup(); run.ok()) return run;
  LITHOGEN_RETURN_IF_ERROR(state_.backend.record_store->SyncWithLeader());
  return lookup();
}

v1::Job TenantJobs::Summarize(const records::Run& run, const records::Claim& claim) const {
  const auto time = google::protobuf::util::TimeUtil::MicrosecondsToTimestamp;
  v1::Job job;
  job.set_job_id(claim.job_id());
  job.set_phenomenon(run.phenomenon());
  job.set_preset(run.preset());
  job.set_seed(run.seed());
  job.set_state(StateOf(run, claim));
  job.set_cached(claim.cached());
  job.set_detached(claim.detached());
  job.set_priority(claim.priority());
  job.set_request_id(claim.request_id());
  job.set_attempts(run.attempts());
  *job.mutable_create_time() = time(claim.created_at());
  if (run.started_at() != 0) *job.mutable_start_time() = time(run.started_at());
  if (IsActive(job.state())) {
    *job.mutable_progress() = state_.watch_hub.GetSnapshot(run.id()).progress;
    return job;
  }
  *job.mutable_end_time() = time(claim.has_failure() ? claim.ended_at() : run.ended_at());
  if (job.state() == v1::JOB_STATE_SUCCEEDED) {
    job.mutable_progress()->set_fraction(1);
  } else {
    *job.mutable_failure() = ToFailure(OutcomeOf(run, claim));
  }
  return job;
}

absl::StatusOr<v1::Job> TenantJobs::Get(const std::string& job_id) const {
  const absl::StatusOr<RunPtr> found = Find(job_id);
  LITHOGEN_RETURN_IF_ERROR(found.status());
  const records::Run& run = **found;
  v1::Job job = Summarize(run, *FindClaim(run, job_id));
  if (const auto request = ParseRequest(run.phenomenon(), run.request()); request.ok())
    *job.mutable_request() = ToStruct(**request);
  if (job.state() == v1::JOB_STATE_SUCCEEDED) {
    for (const records::File& file : run.files()) *job.add_artifacts() = file.artifact();
    job.mutable_report()->ParseFromString(run.report());
    if (job.ByteSizeLong() > kMaxReplyBytes) job.mutable_report()->clear_artifacts();
  }
  return job;
}

absl::StatusOr<v1::ListJobsResponse> TenantJobs::List(const v1::ListJobsRequest& request) const {
  const std::string& after = request.page_token();
  if (!after.empty() && !IsId(after, kTokenDigits))
    return Invalid("page_token: it is not a next_page_token from this server");
  LITHOGEN_RETURN_IF_ERROR(state_.table.Sync());
  const uint32_t size =
      request.page_size() == 0 ? kDefaultPageSize : std::min(request.page_size(), kMaxPageSize);
  std::map<std::string, std::pair<RunPtr, const records::Claim*>, std::greater<>> page;
  bool more = false;
  state_.table.ForEach([&](const RunPtr& run) {
    if (run->tenant() != tenant_) return;
    for (const records::Claim& claim : run->claims()) {
      if (request.state() != v1::JOB_STATE_UNSPECIFIED && request.state() != StateOf(*run, claim))
        continue;
      if (!after.empty() && PageTokenOf(claim) >= after) continue;
      page[PageTokenOf(claim)] = {run, &claim};
      more = more || page.size() > size;
      if (page.size() > size) page.erase(std::prev(page.end()));
    }
  });
  v1::ListJobsResponse response;
  for (const auto& [token, job] : page) *response.add_jobs() = Summarize(*job.first, *job.second);
  if (more) response.set_next_page_token(page.rbegin()->first);
  return response;
}

absl::StatusOr<v1::Job> TenantJobs::Cancel(const std::string& job_id) const {
  LITHOGEN_RETURN_IF_ERROR(Find(job_id).status());
  const auto end = [&](records::Run& run) { return EndJob(job_id, CancelledByCaller(), run); };
  LITHOGEN_RETURN_IF_ERROR(state_.table.Update(RunIdOf(job_id), end).status());
  return Get(job_id);
}

absl::StatusOr<v1::DeleteJobResponse> TenantJobs::Delete(const std::string& job_id) const {
  LITHOGEN_RETURN_IF_ERROR(Find(job_id).status());
  const auto forget = [&](records::Run& run) {
    EndJob(job_id, CancelledByCaller(), run);
    auto& claims = *run.mutable_claims();
    const auto claim = std::find_if(claims.begin(), claims.end(),
                                    [&](const auto& each) { return each.job_id() == job_id; });
    if (claim == claims.end()) return false;
    claims.erase(claim);
    return true;
  };
  LITHOGEN_RETURN_IF_ERROR(state_.table.Update(RunIdOf(job_id), forget).status());
  return v1::DeleteJobResponse();
}

}  // namespace lithogen::server
