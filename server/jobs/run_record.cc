#include "server/jobs/run_record.h"

#include <absl/time/clock.h>

#include "core/schema/failure.h"
#include "core/schema/names.h"

#include <bit>

namespace lithogen::server {
namespace {

constexpr uint32_t kMaxCrashes = 2;

v1::JobState StateAfter(const absl::Status& outcome) {
  if (outcome.ok()) return v1::JOB_STATE_SUCCEEDED;
  return absl::IsCancelled(outcome) ? v1::JOB_STATE_CANCELLED : v1::JOB_STATE_FAILED;
}

}  // namespace

int64_t NowMicros() { return absl::ToUnixMicros(absl::Now()); }

const records::Claim* FindClaim(const records::Run& run, const std::string& job_id) {
  for (const records::Claim& claim : run.claims()) {
    if (claim.job_id() == job_id) return &claim;
  }
  return nullptr;
}

v1::JobState StateOf(const records::Run& run, const records::Claim& claim) {
  return claim.has_failure() ? StateAfter(ToStatus(claim.failure())) : run.state();
}

absl::Status OutcomeOf(const records::Run& run, const records::Claim& claim) {
  return ToStatus(claim.has_failure() ? claim.failure() : run.failure());
}

int CountReadyFiles(const records::Run& run) {
  if (run.state() == v1::JOB_STATE_SUCCEEDED) return run.files_size();
  const bool is_storing =
      run.state() == v1::JOB_STATE_RUNNING && run.storing_attempt() == run.attempts();
  return is_storing ? std::min(static_cast<int>(run.stored_files()), run.files_size()) : 0;
}

std::string LaneOf(const records::Run& run) {
  // Each power of two of memory has its own lane, so that a small worker can skip the runs that are
  // too large for it.
  const int size = std::bit_width(static_cast<uint64_t>(run.memory_bytes()));
  return absl::StrCat(run.priority(), "_", size, "_", run.tenant());
}

void EndRun(const absl::Status& outcome, records::Run& run) {
  run.set_state(StateAfter(outcome));
  run.set_ended_at(NowMicros());
  if (outcome.ok()) return;
  *run.mutable_failure() = ToFailure(outcome);
  run.clear_files();
}

bool EndJob(const std::string& job_id, const absl::Status& why, records::Run& run) {
  bool ended = false, wanted = false;
  for (records::Claim& claim : *run.mutable_claims()) {
    if (!IsActive(StateOf(run, claim))) continue;
    if (claim.job_id() == job_id) {
      *claim.mutable_failure() = ToFailure(why);
      claim.set_ended_at(NowMicros());
      ended = true;
    } else {
      wanted = true;
    }
  }
  if (ended && !wanted) EndRun(why, run);
  return ended;
}

void Interrupt(bool crashed, int max_interruptions, records::Run& run) {
  run.set_state(v1::JOB_STATE_QUEUED);
  run.set_queued_at(NowMicros());
  run.set_interruptions(run.interruptions() + 1);
  run.set_crashes(run.crashes() + static_cast<uint32_t>(crashed));
  if (run.crashes() >= kMaxCrashes) {
    EndRun(Fail(absl::StatusCode::kInternal, "CRASHED",
                "the job has crashed the server twice, and is not run again; please report its "
                "request"),
           run);
  } else if (run.interruptions() >= static_cast<uint32_t>(max_interruptions)) {
    EndRun(Fail(absl::StatusCode::kInternal, "INTERRUPTED",
                absl::StrCat("the server was killed ", run.interruptions(),
                             " times while it ran this job, perhaps for want of memory; ask for "
                             "less")),
           run);
  }
}

absl::Status NoSuchJob(const std::string& job_id) {
  return Fail(absl::StatusCode::kNotFound, "JOB_NOT_FOUND",
              absl::StrCat("job_id: there is no job ", Quoted(job_id),
                           "; it may have been deleted, or have expired"));
}

}  // namespace lithogen::server
