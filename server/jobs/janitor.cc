#include "server/jobs/janitor.h"

#include "core/schema/failure.h"
#include "server/jobs/dispatcher.h"
#include "server/jobs/storage_usage.h"

namespace lithogen::server {
namespace {

// After a restart or an outage, clients get this long to reconnect to their jobs.
constexpr absl::Duration kReconnectGrace = absl::Seconds(30);
// A job counts as being read for this long after its last heartbeat. Heartbeats from other servers
// arrive well within this time.
constexpr absl::Duration kReaderTimeout = absl::Seconds(2);
// A new upload is not evicted for this long, so that the request that uses it has time to arrive.
constexpr absl::Duration kNewUploadGrace = absl::Seconds(30);
// A dead worker's ticket is redelivered sooner than this, unless the ticket was lost.
constexpr absl::Duration kWorkerHeartbeatTimeout = absl::Seconds(15);
// A longer gap between two checks means that this process was suspended.
constexpr absl::Duration kMaxCheckGap = absl::Seconds(2);
constexpr absl::Duration kMaxScanPause = absl::Seconds(20);
// The cap on runs and uploads, because every server holds every record in memory.
constexpr size_t kMaxItems = 20000;

}  // namespace

void Janitor::SendHeartbeat() {
  records::Notice notice;
  for (const std::string& job_id : state_.watch_hub.WatchedJobs()) notice.add_watched_jobs(job_id);
  if (!notice.watched_jobs().empty()) state_.Publish(notice);
}

void Janitor::EndExpiredJobs() {
  const absl::Time now = absl::Now();
  state_.watch_hub.ForgetHeartbeatsBefore(now - settings_.grace - 2 * kReconnectGrace);
  if (now - std::exchange(last_check_, now) > kMaxCheckGap || !state_.table.Sync().ok()) {
    reconnect_deadline_ = absl::Now() + kReconnectGrace;
    return;
  }
  for (const RunPtr& run : state_.table.Active()) {
    RequeueIfWorkerLost(*run, now);
    for (const records::Claim& claim : run->claims()) {
      if (claim.has_failure()) continue;
      absl::Status why;
      if (claim.deadline() != 0 && absl::FromUnixMicros(claim.deadline()) < now) {
        why = absl::DeadlineExceededError("the job was not done by its deadline");
      } else if (!claim.detached()) {
        const auto watched = state_.watch_hub.LastHeartbeat(claim.job_id());
        if (!watched) state_.watch_hub.RecordHeartbeat(claim.job_id(), now + kReconnectGrace);
        if (watched && now - std::max(*watched, reconnect_deadline_) > settings_.grace) {
          why = Fail(absl::StatusCode::kCancelled, "ABANDONED",
                     "the job stopped when its last watcher left; set job.detach to let it run on");
        }
      }
      if (why.ok()) continue;
      const auto end = [&](records::Run& record) { return EndJob(claim.job_id(), why, record); };
      state_.table.Update(run->id(), end).IgnoreError();
    }
  }
}

void Janitor::RequeueIfWorkerLost(const records::Run& run, absl::Time now) {
  if (!state_.backend.shared || run.state() != v1::JOB_STATE_RUNNING || run.lane().empty()) return;
  const std::optional<absl::Time> heartbeat = state_.watch_hub.LastHeartbeat(run.id());
  if (!heartbeat) return state_.watch_hub.RecordHeartbeat(run.id(), now);
  if (now - std::max({*heartbeat, absl::FromUnixMicros(run.started_at()), reconnect_deadline_}) >
      kWorkerHeartbeatTimeout)
    Requeue(run, state_, settings_).IgnoreError();
}

void Janitor::SetStoreFull(bool full) {
  const bool changed = state_.store_full.exchange(full) != full;
  if (changed) state_.table.WakeWaiters();
  if (!state_.backend.shared) return;
  if (full) state_.volume.Write(kStoreFullMarker, "full\n").IgnoreError();
  if (changed && !full) state_.volume.Remove(kStoreFullMarker).IgnoreError();
}

void Janitor::EnforceStoreLimits() {
  const absl::Time now = absl::Now();
  const uint64_t version = state_.table.version();
  if (now < next_eviction_ ||
      (version == checked_version_ && now - last_eviction_ < settings_.scan_interval))
    return;
  const auto inputs = state_.inputs.List("");
  if (!inputs.ok()) return;
  checked_version_ = version;
  last_eviction_ = now;

  StorageUsage usage;
  ArtifactStore::Checksums needed_inputs, stored;
  std::vector<RunPtr> runs;
  state_.table.ForEach([&](const RunPtr& run) { runs.push_back(run); });
  for (const RunPtr& run : runs) {
    const bool read = std::ranges::any_of(run->claims(), [&](const records::Claim& claim) {
      return now - state_.watch_hub.LastHeartbeat(claim.job_id()).value_or(absl::InfinitePast()) <
             kReaderTimeout;
    });
    usage.Add(run, /*in_use=*/read || IsActive(run->state()));
    for (const records::File& file : run->files()) stored.insert(file.artifact().sha256());
    if (!IsActive(run->state())) continue;
    for (const std::string& input : run->inputs())
      needed_inputs.insert(InputStore::PathOf(run->tenant(), input));
  }
  for (const Volume::Entry& input : *inputs)
    usage.Add(input, needed_inputs.contains(input.name) || now - input.changed < kNewUploadGrace);

  const auto evicted = usage.Evict(now - settings_.retention, settings_.store_bytes, kMaxItems);
  for (const StorageUsage::Item& item : evicted) {
    if (!item.run) {
      if (state_.inputs.Remove(item.entry).ok())
        state_.AnnounceDeletedInput(TenantOf(item.entry), InputStore::ChecksumOf(item.entry));
      continue;
    }
    const auto forget = [](records::Run& run) {
      run.clear_claims();
      return true;
    };
    state_.table.Update(item.run->id(), forget).IgnoreError();
  }
  const bool freed =
      std::ranges::any_of(stored_, [&](const auto& sha256) { return !stored.contains(sha256); });
  stored_ = std::move(stored);
  if (freed || sweep_again_ || !evicted.empty() ||
      now - last_sweep_ > 10 * settings_.scan_interval) {
    last_sweep_ = now;
    sweep_again_ = sweeper_.Sweep().value_or(true);
  }
  state_.metrics.Record(Metric::kStoreBytes, usage.bytes());
  SetStoreFull(usage.bytes() > settings_.store_bytes);
  // Limits this work to a twentieth of the time, unless the store has stalled.
  next_eviction_ = now + std::max(std::min(20 * (absl::Now() - now), kMaxScanPause),
                                  settings_.scan_interval / 10);
}

}  // namespace lithogen::server
