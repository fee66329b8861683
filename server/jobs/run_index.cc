#include "server/jobs/run_index.h"

namespace lithogen::server {
namespace {

std::string RequestName(const records::Run& run, const records::Claim& claim) {
  return run.tenant() + " " + claim.request_id();
}

}  // namespace

void RunIndex::Update(const RunPtr& run, int sign) {
  const auto enter = [&](TimeIndex& index, TimeIndex::key_type key) {
    if (sign > 0)
      index[std::move(key)] = run;
    else
      index.erase(key);
  };
  TenantUsage& usage = tenants_[run->tenant()];
  for (const records::Claim& claim : run->claims()) {
    if (IsActive(StateOf(*run, claim))) usage.jobs += sign;
    if (MatchesRetries(claim))
      enter(requests_, {RequestName(*run, claim), claim.created_at(), claim.job_id()});
  }
  for (const records::File& file : run->files()) {
    const int refs = usage.ref_counts[file.artifact().sha256()] += sign;
    if (refs == (sign > 0 ? 1 : 0))
      usage.bytes += sign * static_cast<int64_t>(file.artifact().size());
    if (refs == 0) usage.ref_counts.erase(file.artifact().sha256());
  }
  if (IsActive(run->state())) enter(active_, {run->key(), run->claims(0).created_at(), run->id()});
  if (run->state() == v1::JOB_STATE_SUCCEEDED)
    enter(finished_, {run->key(), run->ended_at(), run->id()});
  if (run->state() == v1::JOB_STATE_RUNNING) running_ += sign;
  if (run->state() != v1::JOB_STATE_QUEUED) return;
  waiting_ += sign;
  usage.waiting += sign;
  if (usage.waiting == (sign > 0 ? 1 : 0)) waiting_tenants_ += sign;
}

const RunIndex::TimeIndex::value_type* RunIndex::Latest(const TimeIndex& index,
                                                        const std::string& name) {
  auto entry = index.lower_bound({name, INT64_MAX, ""});
  return entry != index.begin() && std::get<0>((--entry)->first) == name ? &*entry : nullptr;
}

AdmissionInfo RunIndex::GetAdmissionInfo(const records::Run& run) const {
  AdmissionInfo found;
  if (const auto* entry = Latest(requests_, RequestName(run, run.claims(0)))) {
    found.retried = entry->second;
    found.retried_job = std::get<2>(entry->first);
  }
  if (const auto* entry = Latest(finished_, run.key())) found.finished = entry->second;
  if (const auto* entry = Latest(active_, run.key())) found.active = entry->second;
  found.waiting = waiting_;
  found.running = running_;
  if (const auto usage = tenants_.find(run.tenant()); usage != tenants_.end()) {
    found.own_waiting = usage->second.waiting;
    found.own_jobs = usage->second.jobs;
  }
  found.other_tenants = waiting_tenants_ - static_cast<int>(found.own_waiting > 0);
  return found;
}

uint64_t RunIndex::StoredBytes(const std::string& tenant) const {
  const auto usage = tenants_.find(tenant);
  return usage != tenants_.end() ? usage->second.bytes : 0;
}

}  // namespace lithogen::server
