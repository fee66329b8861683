#include "server/jobs/scheduler.h"

#include <absl/strings/str_format.h>

#include "core/schema/checksum.h"
#include "core/schema/failure.h"
#include "core/schema/ids.h"
#include "core/schema/json_writer.h"
#include "core/schema/names.h"
#include "server/telemetry/log.h"

namespace lithogen::server {
namespace {

constexpr int kMostClaims = 1000;  // On one run, to keep its record small.
constexpr size_t kLongestRequestId = 128;

absl::Status Exhausted(const std::string& reason, const std::string& message,
                       absl::Duration retry) {
  return Fail(absl::StatusCode::kResourceExhausted, reason, message, retry);
}

// A queued run with one job. The key holds the tenant, so that the cache tells none of another.
records::Run NewRun(const Tenant& tenant, const Plan& plan, absl::Time deadline) {
  records::Run run;
  run.set_id(RandomId(kRunIdDigits));
  run.set_tenant(tenant.name);
  run.set_phenomenon(plan.phenomenon->name);
  run.set_key(Sha256(absl::StrCat(tenant.name, " ", run.phenomenon(), " ",
                                  plan.phenomenon->model_version, " ", ToJson(*plan.request, -1))));
  run.set_preset(plan.preset);
  run.set_seed(plan.seed);
  run.set_request(plan.request->SerializeAsString());
  run.mutable_inputs()->Add(plan.input_names.begin(), plan.input_names.end());
  run.set_memory_bytes(plan.memory_bytes);
  run.set_priority(plan.job.priority());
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
  absl::StatusOr<Plan> plan = MakePlan(request, settings_.job_memory, [&](const std::string& name) {
    return state_.inputs.Find(tenant.name, name);
  });
  if (plan.ok() && plan->job.request_id().size() > kLongestRequestId) {
    return Invalid("job.request_id: ", plan->job.request_id().size(), " bytes is over ",
                   kLongestRequestId);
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
  if (tenant.quotas.rate != 0) {
    const absl::MutexLock lock(&placing_);
    if (const auto delay = state_.rates.Delay(tenant, absl::Now()); delay > absl::ZeroDuration()) {
      return Exhausted("RATE_QUOTA",
                       absl::StrFormat("your quota is %d requests a minute; try again in %.0f s",
                                       tenant.quotas.rate, std::ceil(absl::ToDoubleSeconds(delay))),
                       delay);
    }
    records::Notice notice;
    notice.set_spender(tenant.name);
    state_.Publish(notice);
  }
  const absl::StatusOr<Plan> plan = Check(tenant, request);
  LITHOGEN_RETURN_IF_ERROR(plan.status());
  const absl::MutexLock lock(&placing_);
  LITHOGEN_RETURN_IF_ERROR(state_.table.Sync());
  const auto job_id = Place(tenant, NewRun(tenant, *plan, deadline), plan->job.skip_cache());
  LITHOGEN_RETURN_IF_ERROR(job_id.status());
  state_.board.MarkWatched(*job_id, absl::Now());
  return Admitted{*job_id, plan->job};
}

Scheduler::Precedents Scheduler::Search(const records::Run& run) const {
  const std::string& request_id = run.claims(0).request_id();
  Precedents found;
  state_.table.ForEach([&](const RunPtr& other) {
    found.waiting += static_cast<int>(other->state() == v1::JOB_STATE_QUEUED);
    if (other->tenant() != run.tenant()) return;
    for (const records::Claim& claim : other->claims()) {
      found.tenant_jobs += static_cast<int>(IsActive(StateOf(*other, claim)));
      // A caller that was away too long has lost its job, and its retry starts another.
      if (!request_id.empty() && claim.request_id() == request_id &&
          claim.failure().reason() != "ABANDONED") {
        found.retried = other;
        found.retried_job = claim.job_id();
      }
    }
    if (other->key() != run.key()) return;
    if (IsActive(other->state()) && other->claims_size() < kMostClaims) found.active = other;
    if (other->state() == v1::JOB_STATE_SUCCEEDED &&
        (!found.finished || other->ended_at() > found.finished->ended_at())) {
      found.finished = other;
    }
  });
  return found;
}

absl::StatusOr<std::string> Scheduler::Place(const Tenant& tenant, records::Run run,
                                             bool skip_cache) {
  const auto count = [&](const char* result) {
    state_.metrics.Record(Metric::kCacheLookups, 1, {{"result", result}});
  };
  const Precedents found = Search(run);
  if (found.retried) {
    if (found.retried->key() == run.key()) return found.retried_job;
    return Fail(absl::StatusCode::kAlreadyExists, "REQUEST_ID_IN_USE",
                absl::StrCat("job.request_id: ", Quoted(run.claims(0).request_id()),
                             " belongs to a different request, that of job ", found.retried_job));
  }
  if (!skip_cache && found.finished &&
      std::ranges::all_of(found.finished->files(), [&](const records::File& file) {
        return state_.artifacts.Holds(file);
      })) {
    *run.mutable_files() = found.finished->files();
    run.set_report(found.finished->report());
    run.mutable_claims(0)->set_cached(true);
    EndRun(absl::OkStatus(), run);
    LITHOGEN_RETURN_IF_ERROR(state_.table.Create(run));
    count("hit");
    return run.claims(0).job_id();
  }
  if (tenant.quotas.jobs != 0 && found.tenant_jobs >= tenant.quotas.jobs) {
    return Exhausted("JOB_QUOTA",
                     absl::StrCat("your quota is ", tenant.quotas.jobs,
                                  " jobs at once; wait for one to end, or cancel one"),
                     absl::Seconds(2));
  }
  if (!skip_cache && found.active) {
    const absl::StatusOr<bool> joined = Join(*found.active, run);
    LITHOGEN_RETURN_IF_ERROR(joined.status());
    if (!*joined) return Place(tenant, std::move(run), skip_cache);  // It has just ended.
    count("shared");
    return JobIdIn(*found.active, run);
  }
  const auto running = static_cast<int>(state_.table.Active().size()) - found.waiting;
  if (found.waiting >= settings_.queue_length + std::max(settings_.workers - running, 0)) {
    return Exhausted(
        "QUEUE_FULL",
        absl::StrCat("the queue is full, with ", found.waiting, " waiting; try again later"),
        absl::Seconds(2));
  }
  LITHOGEN_RETURN_IF_ERROR(CheckStorage(tenant, 1));
  LITHOGEN_RETURN_IF_ERROR(state_.table.Create(run));
  // A worker makes up for a ticket that is missing.
  state_.backend.queue->Push(LaneOf(run), run.id()).IgnoreError();
  state_.table.Nudge();
  count(skip_cache ? "skipped" : "miss");
  return run.claims(0).job_id();
}

absl::StatusOr<bool> Scheduler::Join(const records::Run& active, const records::Run& run) {
  absl::StatusOr<bool> joined = state_.table.Update(
      active.id(),
      [&](records::Run& host) {
        if (!IsActive(host.state())) return false;
        records::Claim& claim = *host.add_claims() = run.claims(0);
        claim.set_job_id(JobIdIn(host, run));
        host.set_priority(std::max(host.priority(), run.priority()));
        host.set_previews(host.previews() || run.previews());
        return true;
      },
      Ledger::Saving::kRequired);
  if (joined.value_or(false) && run.priority() > active.priority())
    state_.backend.queue->Push(LaneOf(run), active.id()).IgnoreError();
  return joined;
}

absl::Status Scheduler::CheckStorage(const Tenant& tenant, uint64_t more) const {
  if (tenant.quotas.storage_mib == 0) return absl::OkStatus();
  uint64_t used = 0;
  ArtifactStore::Checksums seen;
  state_.table.ForEach([&](const RunPtr& run) {
    if (run->tenant() != tenant.name) return;
    for (const records::File& file : run->files()) {
      if (seen.insert(file.artifact().sha256()).second) used += file.artifact().size();
    }
  });
  for (const Volume::Entry& input : state_.inputs.List(tenant.name)) used += input.size;
  if (used + more <= static_cast<uint64_t>(tenant.quotas.storage_mib) << 20)
    return absl::OkStatus();
  return Fail(
      absl::StatusCode::kResourceExhausted, "STORAGE_QUOTA",
      absl::StrFormat("your quota is %d MiB of storage, and you hold %.1f MiB; delete some jobs",
                      tenant.quotas.storage_mib, static_cast<double>(used) / 0x1p20));
}

absl::StatusOr<uint64_t> Scheduler::Upload(const Tenant& tenant,
                                           const v1::UploadInputRequest& chunk) {
  state_.metrics.Record(Metric::kReceivedBytes, static_cast<double>(chunk.data().size()));
  return state_.inputs.Upload(tenant.name, chunk, [&](uint64_t more) {
    if (static_cast<double>(chunk.size()) > settings_.store_bytes)
      return Invalid("size: ", chunk.size(), " bytes is more than this server's whole store");
    if (state_.store_full)
      return Exhausted("STORE_FULL", "the store is full of files in use; try again later",
                       absl::Seconds(10));
    return CheckStorage(tenant, more);
  });
}

}  // namespace lithogen::server
