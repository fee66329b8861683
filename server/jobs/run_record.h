#pragma once

#include <absl/status/status.h>

#include <memory>
#include <string>

#include "server/store/records.pb.h"

// The life of a run and of its jobs, as changes to its record.
namespace lithogen::server {

using RunPtr = std::shared_ptr<const records::Run>;

inline constexpr size_t kRunIdDigits = 16, kJobIdDigits = 24;

int64_t NowMicros();

inline std::string RunIdOf(const std::string& job_id) { return job_id.substr(0, kRunIdDigits); }

// Whether it waits or runs.
inline bool IsActive(v1::JobState state) {
  return state == v1::JOB_STATE_QUEUED || state == v1::JOB_STATE_RUNNING;
}

// Null if the run has no such job.
const records::Claim* FindClaim(const records::Run& run, const std::string& job_id);
v1::JobState StateOf(const records::Run& run, const records::Claim& claim);
// OK unless the job has failed or was cancelled.
absl::Status OutcomeOf(const records::Run& run, const records::Claim& claim);

// Whether a request with the claim's request_id follows it. A caller that was away too long has
// lost its job, and its retry starts another.
inline bool AnswersRetries(const records::Claim& claim) {
  return !claim.request_id().empty() && claim.failure().reason() != "ABANDONED";
}

// The queue's lane for the run's tenant and priority.
std::string LaneOf(const records::Run& run);

void EndRun(const absl::Status& outcome, records::Run& run);
// Ends one job, and the run too if no other job waits for it. Returns whether the job was active.
bool EndJob(const std::string& job_id, const absl::Status& why, records::Run& run);
// Queues again a run whose process has died, or fails it if that has happened too often.
void Interrupt(bool crashed, int most_interruptions, records::Run& run);

absl::Status NoSuchJob(const std::string& job_id);

}  // namespace lithogen::server
