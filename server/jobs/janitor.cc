#include "server/jobs/janitor.h"

#include "core/schema/failure.h"
#include "server/jobs/dispatcher.h"
#include "server/jobs/holdings.h"

namespace lithogen::server {
namespace {

// After a restart or an outage, clients get this long to find their jobs again.
constexpr absl::Duration kRegrouping = absl::Seconds(30);
// A watch on another server is heard of well within this time.
constexpr absl::Duration kStillRead = absl::Seconds(2);
// An upload is safe for this long, until the request that names it arrives.
constexpr absl::Duration kFreshInput = absl::Seconds(30);
// A dead worker's ticket comes back sooner than this, unless it was lost.
constexpr absl::Duration kSilence = absl::Seconds(15);
constexpr absl::Duration kFrozen = absl::Seconds(2);  // Between two looks of this process.
constexpr size_t kMostItems = 20000;                  // Every server holds every record in memory.

}  // namespace

void Janitor::Announce() {
  records::Notice notice;
  for (const std::string& job_id : state_.board.WatchedJobs()) notice.add_watched_jobs(job_id);
  if (!notice.watched_jobs().empty()) state_.Publish(notice);
}

void Janitor::EndUnwanted() {
  const absl::Time now = absl::Now();
  state_.board.ForgetHeardBefore(now - settings_.grace - 2 * kRegrouping);
  if (now - std::exchange(last_look_, now) > kFrozen || !state_.table.Sync().ok()) {
    in_touch_since_ = absl::Now() + kRegrouping;
    return;
  }
  for (const RunPtr& run : state_.table.Active()) {
    MindWorker(*run, now);
    for (const records::Claim& claim : run->claims()) {
      if (claim.has_failure()) continue;
      absl::Status why;
      if (claim.deadline() != 0 && absl::FromUnixMicros(claim.deadline()) < now) {
        why = absl::DeadlineExceededError("the job was not done by its deadline");
      } else if (!claim.detached()) {
        const auto watched = state_.board.LastHeard(claim.job_id());
        if (!watched) state_.board.MarkHeard(claim.job_id(), now + kRegrouping);
        if (watched && now - std::max(*watched, in_touch_since_) > settings_.grace) {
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

void Janitor::MindWorker(const records::Run& run, absl::Time now) {
  if (!state_.backend.shared || run.state() != v1::JOB_STATE_RUNNING || run.lane().empty()) return;
  const std::optional<absl::Time> heard = state_.board.LastHeard(run.id());
  if (!heard) return state_.board.MarkHeard(run.id(), now);
  if (now - std::max({*heard, absl::FromUnixMicros(run.started_at()), in_touch_since_}) > kSilence)
    Requeue(run, state_, settings_).IgnoreError();
}

void Janitor::ShowFull(bool full) {
  const bool changed = state_.store_full.exchange(full) != full;
  if (changed) state_.table.Nudge();
  if (!state_.backend.shared) return;
  if (full) state_.volume->Write(kStoreFullMark, "").IgnoreError();
  if (changed && !full) state_.volume->Remove(kStoreFullMark);
}

void Janitor::Tidy() {
  const absl::Time now = absl::Now();
  const uint64_t version = state_.table.version();
  if (now < next_tidy_ || (version == tidied_version_ && now - last_tidy_ < absl::Seconds(1)))
    return;
  tidied_version_ = version;
  last_tidy_ = now;

  Holdings holdings;
  ArtifactStore::Checksums needed_inputs, stored;
  std::vector<RunPtr> runs;
  state_.table.ForEach([&](const RunPtr& run) { runs.push_back(run); });
  for (const RunPtr& run : runs) {
    const bool read = std::ranges::any_of(run->claims(), [&](const records::Claim& claim) {
      return now - state_.board.LastHeard(claim.job_id()).value_or(absl::InfinitePast()) <
             kStillRead;
    });
    holdings.Add(run, /*in_use=*/read || IsActive(run->state()));
    for (const records::File& file : run->files()) stored.insert(file.artifact().sha256());
    if (!IsActive(run->state())) continue;
    for (const std::string& input : run->inputs())
      needed_inputs.insert(InputStore::PathOf(run->tenant(), input));
  }
  for (const Volume::Entry& input : state_.inputs.List(""))
    holdings.Add(input, needed_inputs.contains(input.name) || now - input.changed < kFreshInput);

  const auto evicted = holdings.Evict(now - settings_.retention, settings_.store_bytes, kMostItems);
  for (const Holdings::Item& item : evicted) {
    if (!item.run) {
      state_.volume->Remove(item.path);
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
  if (freed || sweep_again_ || !evicted.empty() || now - last_sweep_ > absl::Seconds(10))
    sweep_again_ = Sweep();
  state_.metrics.Record(Metric::kStoreBytes, holdings.bytes());
  ShowFull(holdings.bytes() > settings_.store_bytes);
  next_tidy_ = now + 20 * (absl::Now() - now);  // A twentieth of one core, however large the store.
}

bool Janitor::Sweep() {
  last_sweep_ = absl::Now();
  std::vector<RunPtr> lingering;
  state_.artifacts.Sweep([&]() -> absl::StatusOr<ArtifactStore::Checksums> {
    LITHOGEN_RETURN_IF_ERROR(state_.backend.ledger->Confirm());
    ArtifactStore::Checksums wanted;
    const auto keep = [&](const RunPtr& run) {
      for (const records::File& file : run->files()) wanted.insert(file.artifact().sha256());
    };
    state_.table.ForEach(keep);
    lingering = state_.board.Lingering();
    std::ranges::for_each(lingering, keep);
    return wanted;
  });
  return !lingering.empty();
}

}  // namespace lithogen::server
