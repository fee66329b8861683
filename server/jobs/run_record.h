#pragma once

#include <absl/status/status.h>

#include <memory>
#include <string>

#include "server/store/records.pb.h"

// The state machine of a run and its jobs, as functions that change the run's record.
namespace lithogen::server {

using RunPtr = std::shared_ptr<const records::Run>;

inline constexpr size_t kRunIdDigits = 16, kJobIdDigits = 24;

int64_t NowMicros();

inline std::string RunIdOf(const std::string& job_id) { return job_id.substr(0, kRunIdDigits); }

// Whether the state is queued or running.
inline bool IsActive(v1::JobState state) {
  return state == v1::JOB_STATE_QUEUED || state == v1::JOB_STATE_RUNNING;
}

// Null if the run has no such job.
const records::Claim* FindClaim(const records::Run& run, const std::string& job_id);
v1::JobState StateOf(const records::Run& run, const records::Claim& claim);
// OK unless the job has failed or was cancelled.
absl::Status OutcomeOf(const records::Run& run, const records::Claim& claim);

// How many of the run's first files may be sent: all of a result, and those that a running attempt
// has stored ahead of the rest.
int CountReadyFiles(const records::Run& run);

// Whether a retry with the same request_id gets this job. A job that was abandoned because its
// caller stayed away too long does not count, so the retry starts a new job.
inline bool MatchesRetries(const records::Claim& claim) {
  return !claim.request_id().empty() && claim.failure().reason() != "ABANDONED";
}

// The queue lane for the run's priority, size class and tenant.
std::string LaneOf(const records::Run& run);

void EndRun(const absl::Status& outcome, records::Run& run);
// Ends one job, and the run too if no other job waits for it. Returns whether the job was active.
bool EndJob(const std::string& job_id, const absl::Status& why, records::Run& run);
// Marks a run whose process died as queued, or fails it if that has happened too often.
void Interrupt(bool crashed, int max_interruptions, records::Run& run);

absl::Status NoSuchJob(const std::string& job_id);

}  // namespace lithogen::server
