#include "server/jobs/watch_hub.h"

namespace lithogen::server {
namespace {

constexpr size_t kMaxPreviews = 32;
// Progress is throttled so that the server sends at most about this many events a second.
constexpr double kMaxProgressRate = 2000;
constexpr int kUnthrottledWatches =
    64;  // With up to this many watches, every progress step is sent.

}  // namespace

WatchHub::~WatchHub() {
  const absl::MutexLock lock(&mutex_);
  stopped_ = true;
}

WatchHub::Watch::Watch(WatchHub& watch_hub, std::string job_id)
    : hub_(watch_hub), job_id_(std::move(job_id)) {
  SetWakeCallback(nullptr);
  const absl::MutexLock lock(&hub_.mutex_);
  ++hub_.watches_;
  ++hub_.watches_of_job_[job_id_];
}

WatchHub::Watch::~Watch() {
  hub_.UpdateTopic(RunIdOf(job_id_), [&](Topic& topic) {
    topic.watches.erase(this);
    return false;
  });
  const absl::MutexLock lock(&hub_.mutex_);
  hub_.last_heartbeats_[job_id_] = absl::Now();
  --hub_.watches_;
  if (--hub_.watches_of_job_[job_id_] == 0) hub_.watches_of_job_.erase(job_id_);
}

void WatchHub::Watch::SetWakeCallback(std::function<void()> wake) {
  hub_.UpdateTopic(RunIdOf(job_id_), [&](Topic& topic) {
    topic.watches[this] = std::move(wake);
    return false;
  });
}

void WatchHub::UpdateTopic(const std::string& run_id, const std::function<bool(Topic&)>& change) {
  const absl::MutexLock lock(&mutex_);
  const auto [entry, added] = topics_.try_emplace(run_id);
  Topic& topic = entry->second;
  if (added) {
    topic.snapshot.run = table_.Find(run_id);
    topic.snapshot.erased = !topic.snapshot.run;
  }
  if (change(topic) && !topic.watches.empty()) changed_.insert(run_id);
  if (topic.watches.empty() && (topic.snapshot.erased || !IsActive(topic.snapshot.run->state())))
    topics_.erase(entry);
}

void WatchHub::WakeWatches() {
  const auto has_work = [this]() ABSL_SHARED_LOCKS_REQUIRED(mutex_) {
    return stopped_ || !changed_.empty();
  };
  for (;;) {
    std::vector<std::function<void()>> wakes;
    {
      const absl::MutexLock lock(&mutex_, absl::Condition(&has_work));
      if (stopped_) return;
      for (const std::string& run_id : std::exchange(changed_, {})) {
        const auto topic = topics_.find(run_id);
        if (topic == topics_.end()) continue;
        for (const auto& [watch, wake] : topic->second.watches) {
          if (wake) wakes.push_back(wake);
        }
      }
    }
    for (const auto& wake : wakes) wake();
  }
}

void WatchHub::OnRunChanged(const std::string& run_id, const RunPtr& run) {
  UpdateTopic(run_id, [&](Topic& topic) {
    if (run) topic.snapshot.run = run;
    topic.snapshot.erased = !run;
    return true;
  });
}

void WatchHub::OnNotice(const records::Notice& notice) {
  const absl::Time now = absl::Now();
  for (const std::string& job_id : notice.watched_jobs()) RecordHeartbeat(job_id, now);
  for (const std::string& run_id : notice.held_runs()) RecordHeartbeat(run_id, now);
  if (notice.run_id().empty()) return;
  UpdateTopic(notice.run_id(), [&](Topic& topic) {
    Snapshot& snapshot = topic.snapshot;
    // A second attempt restarts from zero, so its progress is ignored until it has caught up.
    if (notice.progress().fraction() < snapshot.progress.fraction()) return false;
    snapshot.progress = notice.progress();
    if (notice.has_preview() && snapshot.previews.size() < kMaxPreviews)
      snapshot.previews.emplace_back(std::make_shared<Preview>())->message = notice.preview();
    if (watches_ > kUnthrottledWatches && now < topic.next_progress) return false;
    // The delay also depends on the run's own watchers, so that a run with one watcher is not
    // throttled because another run has many.
    const double audience =
        std::min<double>(watches_, kUnthrottledWatches * static_cast<double>(topic.watches.size()));
    topic.next_progress = now + absl::Seconds(audience / kMaxProgressRate);
    ++snapshot.progress_count;
    return true;
  });
}

WatchHub::Snapshot WatchHub::GetSnapshot(const std::string& run_id) const {
  const absl::ReaderMutexLock lock(&mutex_);
  const auto topic = topics_.find(run_id);
  return topic != topics_.end() ? topic->second.snapshot : Snapshot{};
}

std::vector<std::string> WatchHub::WatchedJobs() const {
  const absl::ReaderMutexLock lock(&mutex_);
  std::vector<std::string> jobs;
  for (const auto& [job_id, count] : watches_of_job_) jobs.push_back(job_id);
  return jobs;
}

std::vector<RunPtr> WatchHub::ErasedRunsInUse() const {
  const absl::ReaderMutexLock lock(&mutex_);
  std::vector<RunPtr> runs;
  for (const auto& [id, topic] : topics_) {
    if (topic.snapshot.erased && topic.snapshot.run) runs.push_back(topic.snapshot.run);
  }
  return runs;
}

std::optional<absl::Time> WatchHub::LastHeartbeat(const std::string& id) const {
  const absl::ReaderMutexLock lock(&mutex_);
  if (watches_of_job_.contains(id)) return absl::Now();
  const auto time = last_heartbeats_.find(id);
  return time != last_heartbeats_.end() ? std::optional(time->second) : std::nullopt;
}

void WatchHub::RecordHeartbeat(const std::string& id, absl::Time time) {
  const absl::MutexLock lock(&mutex_);
  last_heartbeats_[id] = time;
}

void WatchHub::ForgetHeartbeatsBefore(absl::Time time) {
  const absl::MutexLock lock(&mutex_);
  absl::erase_if(last_heartbeats_, [&](const auto& entry) { return entry.second < time; });
}

}  // namespace lithogen::server
