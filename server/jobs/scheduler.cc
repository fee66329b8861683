#include "server/jobs/scheduler.h"

#include <absl/strings/str_format.h>

#include "core/job/registry.h"
#include "core/schema/checksum.h"
#include "core/schema/failure.h"
#include "core/schema/ids.h"
#include "core/schema/json_writer.h"
#include "core/schema/names.h"
#include "server/inputs/decoder_process.h"
#include "server/jobs/planning.h"
#include "server/telemetry/log.h"

namespace lithogen::server {
namespace {

constexpr int kMaxClaims = 1000;  // The most jobs on one run, to keep its record small.
constexpr size_t kMaxRequestIdBytes = 128;

absl::Status Exhausted(const std::string& reason, const std::string& message,
                       absl::Duration retry) {
  return Fail(absl::StatusCode::kResourceExhausted, reason, message, retry);
}

// The key includes the tenant, so that a cache hit reveals nothing about another tenant.
std::string CacheKeyOf(const records::Run& run, int model_version,
                       const google::protobuf::Message& request) {
  return Sha256(absl::StrCat(run.tenant(), " ", run.phenomenon(), " ", model_version, " ",
                             ToJson(request, -1)));
}

int ModelVersionOf(const records::Run& run) {
  return std::ranges::find(Generators(), run.phenomenon(), &Phenomenon::name)->model_version;
}

// Whether `run` makes the same request as `first`. Another model version resolves a request to
// different values, so across an upgrade only the preset and the seed can be compared.
bool IsSameRequest(const records::Run& run, const records::Run& first) {
  if (run.key() == first.key()) return true;
  if (run.phenomenon() != first.phenomenon() || run.preset() != first.preset() ||
      run.seed() != first.seed())
    return false;
  const auto request = ParseRequest(first.phenomenon(), first.request());
  return request.ok() && CacheKeyOf(first, ModelVersionOf(first), **request) != first.key();
}

// During a rolling upgrade, an older worker may have produced the result.
bool HasCurrentModelVersion(const records::Run& finished) {
  v1::Report report;
  return report.ParseFromString(finished.report()) &&
         std::cmp_equal(report.model_version(), ModelVersionOf(finished));
}

// A queued run with one job.
records::Run NewRun(const Tenant& tenant, const Plan& plan, absl::Time deadline) {
  records::Run run;
  run.set_id(RandomId(kRunIdDigits));
  run.set_tenant(tenant.name);
  run.set_phenomenon(plan.phenomenon->name);
  run.set_key(CacheKeyOf(run, plan.phenomenon->model_version, *plan.request));
  run.set_model_version(plan.phenomenon->model_version);
  run.set_preset(plan.preset);
  run.set_seed(plan.seed);
  run.set_request(plan.request->SerializeAsString());
  run.mutable_inputs()->Add(plan.input_names.begin(), plan.input_names.end());
  run.set_memory_bytes(plan.memory_bytes);
  run.set_priority(plan.job.priority());
  run.set_skip_cache(plan.job.skip_cache());
  run.set_previews(!plan.job.skip_previews());
  run.set_state(v1::JOB_STATE_QUEUED);
  run.set_queued_at(NowMicros());

  records::Claim& claim = *run.add_claims();
  claim.set_job_id(run.id() + RandomId(kJobIdDigits - kRunIdDigits));
  claim.set_request_id(plan.job.request_id());
  claim.set_detached(plan.job.detach());
  claim.set_priority(plan.job.priority());
  claim.set_created_at(run.queued_at());
  if (plan.job.detach()) deadline = absl::InfiniteFuture();
  if (plan.job.timeout_seconds() > 0)
    deadline = std::min(deadline, absl::Now() + absl::Seconds(plan.job.timeout_seconds()));
  if (deadline != absl::InfiniteFuture()) claim.set_deadline(absl::ToUnixMicros(deadline));
  return run;
}

std::string JobIdIn(const records::Run& host, const records::Run& run) {
  return host.id() + run.claims(0).job_id().substr(kRunIdDigits);
}

}  // namespace

absl::Status ShuttingDown() {
  return Fail(absl::StatusCode::kUnavailable, "SHUTTING_DOWN",
              "the server is shutting down; an accepted job is kept", absl::Seconds(1));
}

absl::StatusOr<Plan> Scheduler::Check(const Tenant& tenant,
                                      const google::protobuf::Message& request) {
  absl::StatusOr<Plan> plan =
      MakePlanWithUploads(request, settings_.job_memory, state_.inputs, tenant.name);
  if (plan.ok() && plan->job.request_id().size() > kMaxRequestIdBytes) {
    return Invalid("job.request_id: ", plan->job.request_id().size(), " bytes is over ",
                   kMaxRequestIdBytes);
  }
  return plan;
}

absl::StatusOr<Scheduler::Admitted> Scheduler::Submit(const Tenant& tenant,
                                                      const google::protobuf::Message& request,
                                                      absl::Time deadline) {
  absl::StatusOr<Admitted> job = Admit(tenant, request, deadline);
  if (job.ok()) {
    Log(Level::kInfo, "job accepted",
        {{"job_id", job->job_id},
         {"tenant", tenant.name},
         {"request_id", job->options.request_id()}});
  } else {
    state_.metrics.Record(Metric::kRefusals, 1,
                          {{"code", absl::StatusCodeToString(job.status().code())}});
    Log(Level::kInfo, "request refused",
        {{"tenant", tenant.name},
         {"reason", ReasonOf(job.status())},
         {"error", std::string(job.status().message())}});
  }
  return job;
}

absl::StatusOr<Scheduler::Admitted> Scheduler::Admit(const Tenant& tenant,
                                                     const google::protobuf::Message& request,
                                                     absl::Time deadline) {
  if (closed_) return ShuttingDown();
  LITHOGEN_ASSIGN_OR_RETURN(const Plan plan, Check(tenant, request));
  absl::StatusOr<std::string> found = FindOrCreateJob(tenant, NewRun(tenant, plan, deadline));
  if (ReasonOf(found.status()) == "DISK_FULL") {
    state_.volume.Probe();  // It evicts tiles.
    found = FindOrCreateJob(tenant, NewRun(tenant, plan, deadline));
  }
  LITHOGEN_ASSIGN_OR_RETURN(const std::string job_id, found);
  state_.watch_hub.RecordHeartbeat(job_id, absl::Now());
  if (plan.job.detach()) LITHOGEN_RETURN_IF_ERROR(MakeDurable(RunIdOf(job_id)));
  return Admitted{job_id, plan.job};
}

// No client is waiting to resubmit a detached job, so everything that the job needs must survive a
// power cut.
absl::Status Scheduler::MakeDurable(const std::string& run_id) {
  if (const RunPtr run = state_.table.Find(run_id)) {
    for (const std::string& input : run->inputs())
      LITHOGEN_RETURN_IF_ERROR(state_.volume.Flush(InputStore::PathOf(run->tenant(), input)));
    for (const records::File& file : run->files())
      LITHOGEN_RETURN_IF_ERROR(state_.artifacts.Flush(file));
  }
  return state_.backend.record_store->Flush();
}

absl::StatusOr<std::string> Scheduler::FindOrCreateJob(const Tenant& tenant, records::Run run) {
  StoreChecks store(state_, tenant);
  if (run.phenomenon() == Generators().back().name) {
    LITHOGEN_ASSIGN_OR_RETURN(const uint64_t most, store.MaxWorldBytes(settings_));
    run.set_max_world_bytes(most);
  }
  // The store is asked now, so that its answers are at hand under the lock.
  const AdmissionInfo known = state_.table.GetAdmissionInfo(run);
  for (const RunPtr& other : {known.retried, run.skip_cache() ? nullptr : known.finished}) {
    if (other && other->state() == v1::JOB_STATE_SUCCEEDED)
      LITHOGEN_RETURN_IF_ERROR(store.IsWhole(*other).status());
  }
  if (absl::Status status = store.CheckStorageQuota(0); absl::IsUnavailable(status)) return status;

  const absl::MutexLock lock(&submit_mutex_);
  LITHOGEN_RETURN_IF_ERROR(state_.table.Sync());
  const std::string request_id = run.claims(0).request_id();
  for (int attempt = 0;; ++attempt) {
    if (state_.backend.shared && !request_id.empty()) {
      // Front ends that receive the same request_id derive the same sequence of run ids, and only
      // one of them can create each id.
      run.set_id(
          Sha256(absl::StrCat(tenant.name, " ", attempt, " ", request_id)).substr(0, kRunIdDigits));
      run.mutable_claims(0)->set_job_id(JobIdIn(run, run));
    }
    absl::StatusOr<std::string> job_id = TryFindOrCreateJob(tenant, run, store);
    if (!absl::IsAborted(job_id.status())) return job_id;
  }
}

absl::StatusOr<std::string> Scheduler::TryFindOrCreateJob(const Tenant& tenant, records::Run run,
                                                          StoreChecks& store) {
  const bool skip_cache = run.skip_cache();
  const auto accept = [&](const char* result) {
    state_.metrics.Record(Metric::kCacheLookups, 1, {{"result", result}});
    records::Notice notice;
    notice.set_spender(tenant.name);
    if (tenant.quotas.rate != 0) state_.Publish(notice);
  };
  const AdmissionInfo found = state_.table.GetAdmissionInfo(run);
  if (found.retried && !IsSameRequest(run, *found.retried)) {
    return Fail(absl::StatusCode::kAlreadyExists, "REQUEST_ID_IN_USE",
                absl::StrCat("job.request_id: ", Quoted(run.claims(0).request_id()),
                             " belongs to a different request, that of job ", found.retried_job));
  }
  if (found.retried) {
    if (found.retried->state() != v1::JOB_STATE_SUCCEEDED) return found.retried_job;
    LITHOGEN_ASSIGN_OR_RETURN(const bool is_whole, store.IsWhole(*found.retried));
    if (is_whole) return found.retried_job;
  }
  if (const auto delay = state_.rates.Delay(tenant.name, tenant.quotas.rate, absl::Now());
      delay > absl::ZeroDuration()) {
    return Exhausted("RATE_QUOTA",
                     absl::StrFormat("your quota is %d jobs a minute; try again in %.0f s",
                                     tenant.quotas.rate, std::ceil(absl::ToDoubleSeconds(delay))),
                     delay);
  }
  if (!skip_cache && found.finished && HasCurrentModelVersion(*found.finished) &&
      store.IsWhole(*found.finished).value_or(false)) {
    *run.mutable_files() = found.finished->files();
    run.set_report(found.finished->report());
    run.mutable_claims(0)->set_cached(true);
    EndRun(absl::OkStatus(), run);
    LITHOGEN_RETURN_IF_ERROR(state_.table.Create(run));
    accept("hit");
    return run.claims(0).job_id();
  }
  if (tenant.quotas.jobs != 0 && found.own_jobs >= tenant.quotas.jobs) {
    return Exhausted("JOB_QUOTA",
                     absl::StrCat("your quota is ", tenant.quotas.jobs,
                                  " jobs at once; wait for one to end, or cancel one"),
                     absl::Seconds(2));
  }
  if (!skip_cache && found.active && found.active->claims_size() < kMaxClaims) {
    absl::StatusOr<std::string> job_id = JoinRun(*found.active, run);
    if (job_id.ok()) accept("shared");
    return job_id;
  }
  LITHOGEN_RETURN_IF_ERROR(CheckQueue(found));
  LITHOGEN_RETURN_IF_ERROR(store.CheckStorageQuota(1));
  LITHOGEN_RETURN_IF_ERROR(state_.table.Create(run));
  // If the push fails, a worker notices the missing ticket and pushes another.
  state_.backend.queue->Push(LaneOf(run), run.id()).IgnoreError();
  state_.table.WakeWaiters();
  accept(skip_cache ? "skipped" : "miss");
  return run.claims(0).job_id();
}

absl::StatusOr<std::string> Scheduler::JoinRun(const records::Run& active,
                                               const records::Run& run) {
  const std::string& request_id = run.claims(0).request_id();
  // Another front end may have the same request, and not yet know of the active run.
  if (state_.backend.shared && !request_id.empty())
    LITHOGEN_RETURN_IF_ERROR(state_.table.ReserveId(run.id()));
  std::string job_id;
  const auto join = [&](records::Run& host) {
    job_id.clear();
    for (const records::Claim& claim : host.claims()) {
      if (MatchesRetries(claim) && claim.request_id() == request_id) job_id = claim.job_id();
    }
    if (!job_id.empty() || !IsActive(host.state())) return false;
    records::Claim& claim = *host.add_claims() = run.claims(0);
    claim.set_job_id(JobIdIn(host, run));
    host.set_priority(std::max(host.priority(), run.priority()));
    host.set_previews(host.previews() || run.previews());
    return true;
  };
  LITHOGEN_ASSIGN_OR_RETURN(
      const bool joined,
      state_.table.Update(active.id(), join, RecordStore::Durability::kRequired));
  if (!job_id.empty()) return job_id;
  if (!joined) return absl::AbortedError("the run has just ended");
  if (run.priority() > active.priority())
    state_.backend.queue->Push(LaneOf(run), active.id()).IgnoreError();
  return JobIdIn(active, run);
}

// A full queue still accepts the runs of a tenant that holds less than an equal share of it.
absl::Status Scheduler::CheckQueue(const AdmissionInfo& found) const {
  if (found.waiting >= settings_.queue_length + std::max(settings_.workers - found.running, 0) &&
      found.own_waiting * (found.other_tenants + 1) >= settings_.queue_length) {
    return Exhausted(
        "QUEUE_FULL",
        absl::StrCat("the queue is full, with ", found.waiting, " waiting; try again later"),
        absl::Seconds(2));
  }
  return absl::OkStatus();
}

absl::StatusOr<v1::DeleteInputResponse> Scheduler::DeleteInput(const Tenant& tenant,
                                                               const std::string& sha256) {
  const absl::MutexLock lock(&submit_mutex_);
  LITHOGEN_RETURN_IF_ERROR(state_.table.Sync());
  for (const RunPtr& run : state_.table.Active()) {
    if (run->tenant() != tenant.name ||
        std::count(run->inputs().begin(), run->inputs().end(), sha256) == 0)
      continue;
    return Fail(absl::StatusCode::kFailedPrecondition, "INPUT_IN_USE",
                absl::StrCat("sha256: the job ", run->claims(0).job_id(),
                             " needs this upload; wait for it to end, or cancel it"));
  }
  LITHOGEN_ASSIGN_OR_RETURN(const bool removed, state_.inputs.Remove(tenant.name, sha256));
  if (removed) {
    state_.AnnounceDeletedInput(tenant.name, sha256);
    return v1::DeleteInputResponse();
  }
  return Fail(absl::StatusCode::kNotFound, "INPUT_NOT_FOUND",
              "sha256: no upload has the SHA-256 " + Quoted(sha256));
}

absl::StatusOr<uint64_t> Scheduler::Upload(const Tenant& tenant,
                                           const v1::UploadInputRequest& chunk) {
  state_.metrics.Record(Metric::kReceivedBytes, static_cast<double>(chunk.data().size()));
  if (chunk.is_file() && !settings_.decodes_files)
    return DecoderIsOff("its operator has turned that off");
  return state_.inputs.Upload(tenant.name, chunk, [&](uint64_t more) {
    return CheckRoomForInput(tenant, chunk.size(), more);
  });
}

absl::StatusOr<std::string> Scheduler::StoreInput(const Tenant& tenant, std::string bytes) {
  return state_.inputs.Put(tenant.name, std::move(bytes),
                           [&](uint64_t size) { return CheckRoomForInput(tenant, size, size); });
}

absl::Status Scheduler::CheckRoomForInput(const Tenant& tenant, uint64_t size,
                                          uint64_t more) const {
  if (static_cast<double>(size) > settings_.store_bytes)
    return Invalid("size: ", size, " bytes is more than this server's whole store");
  if (state_.store_full)
    return Exhausted("STORE_FULL", "the store is full of files in use; try again later",
                     absl::Seconds(10));
  return StoreChecks(state_, tenant).CheckStorageQuota(more);
}

}  // namespace lithogen::server
