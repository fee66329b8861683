#include "server/jobs/run_index.h"

namespace lithogen::server {
namespace {

std::string RequestName(const records::Run& run, const records::Claim& claim) {
  return run.tenant() + " " + claim.request_id();
}

}  // namespace

void RunIndex::Count(const RunPtr& run, int sign) {
  const auto enter = [&](Timeline& timeline, Timeline::key_type key) {
    if (sign > 0)
      timeline[std::move(key)] = run;
    else
      timeline.erase(key);
  };
  Share& share = shares_[run->tenant()];
  for (const records::Claim& claim : run->claims()) {
    if (IsActive(StateOf(*run, claim))) share.jobs += sign;
    if (AnswersRetries(claim))
      enter(requests_, {RequestName(*run, claim), claim.created_at(), claim.job_id()});
  }
  for (const records::File& file : run->files()) {
    const int uses = share.uses[file.artifact().sha256()] += sign;
    if (uses == (sign > 0 ? 1 : 0))
      share.bytes += sign * static_cast<int64_t>(file.artifact().size());
    if (uses == 0) share.uses.erase(file.artifact().sha256());
  }
  if (IsActive(run->state())) enter(active_, {run->key(), run->claims(0).created_at(), run->id()});
  if (run->state() == v1::JOB_STATE_SUCCEEDED)
    enter(finished_, {run->key(), run->ended_at(), run->id()});
  if (run->state() == v1::JOB_STATE_RUNNING) running_ += sign;
  if (run->state() != v1::JOB_STATE_QUEUED) return;
  waiting_ += sign;
  share.waiting += sign;
  if (share.waiting == (sign > 0 ? 1 : 0)) waiting_tenants_ += sign;
}

const RunIndex::Timeline::value_type* RunIndex::Latest(const Timeline& timeline,
                                                       const std::string& name) {
  auto entry = timeline.lower_bound({name, INT64_MAX, ""});
  return entry != timeline.begin() && std::get<0>((--entry)->first) == name ? &*entry : nullptr;
}

Precedents RunIndex::Search(const records::Run& run) const {
  Precedents found;
  if (const auto* entry = Latest(requests_, RequestName(run, run.claims(0)))) {
    found.retried = entry->second;
    found.retried_job = std::get<2>(entry->first);
  }
  if (const auto* entry = Latest(finished_, run.key())) found.finished = entry->second;
  if (const auto* entry = Latest(active_, run.key())) found.active = entry->second;
  found.waiting = waiting_;
  found.running = running_;
  if (const auto share = shares_.find(run.tenant()); share != shares_.end()) {
    found.own_waiting = share->second.waiting;
    found.own_jobs = share->second.jobs;
  }
  found.rivals = waiting_tenants_ - static_cast<int>(found.own_waiting > 0);
  return found;
}

uint64_t RunIndex::StoredBytes(const std::string& tenant) const {
  const auto share = shares_.find(tenant);
  return share != shares_.end() ? share->second.bytes : 0;
}

}  // namespace lithogen::server
