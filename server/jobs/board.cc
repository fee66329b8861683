#include "server/jobs/board.h"

namespace lithogen::server {
namespace {

constexpr size_t kMostPreviews = 32;
// Progress is paced so that the server sends about this many events a second, at most.
constexpr double kProgressRate = 2000;
constexpr int kFewWatches = 64;  // Up to this, every step is sent.

}  // namespace

Board::~Board() {
  const absl::MutexLock lock(&mutex_);
  stopped_ = true;
}

Board::Watch::Watch(Board& board, std::string job_id) : board_(board), job_id_(std::move(job_id)) {
  OnChange(nullptr);
  const absl::MutexLock lock(&board_.mutex_);
  ++board_.watches_;
  ++board_.watches_of_job_[job_id_];
}

Board::Watch::~Watch() {
  board_.Change(RunIdOf(job_id_), [&](Feed& feed) {
    feed.watches.erase(this);
    return false;
  });
  const absl::MutexLock lock(&board_.mutex_);
  board_.last_heard_[job_id_] = absl::Now();
  --board_.watches_;
  if (--board_.watches_of_job_[job_id_] == 0) board_.watches_of_job_.erase(job_id_);
}

void Board::Watch::OnChange(std::function<void()> wake) {
  board_.Change(RunIdOf(job_id_), [&](Feed& feed) {
    feed.watches[this] = std::move(wake);
    return false;
  });
}

void Board::Change(const std::string& run_id, const std::function<bool(Feed&)>& change) {
  const absl::MutexLock lock(&mutex_);
  const auto [entry, added] = feeds_.try_emplace(run_id);
  Feed& feed = entry->second;
  if (added) {
    feed.news.run = table_.Find(run_id);
    feed.news.erased = !feed.news.run;
  }
  if (change(feed) && !feed.watches.empty()) changed_.insert(run_id);
  if (feed.watches.empty() && (feed.news.erased || !IsActive(feed.news.run->state())))
    feeds_.erase(entry);
}

void Board::WakeWatches() {
  const auto has_news = [this]() ABSL_SHARED_LOCKS_REQUIRED(mutex_) {
    return stopped_ || !changed_.empty();
  };
  for (;;) {
    std::vector<std::function<void()>> wakes;
    {
      const absl::MutexLock lock(&mutex_, absl::Condition(&has_news));
      if (stopped_) return;
      for (const std::string& run_id : std::exchange(changed_, {})) {
        const auto feed = feeds_.find(run_id);
        if (feed == feeds_.end()) continue;
        for (const auto& [watch, wake] : feed->second.watches) {
          if (wake) wakes.push_back(wake);
        }
      }
    }
    for (const auto& wake : wakes) wake();
  }
}

void Board::HearChange(const std::string& run_id, const RunPtr& run) {
  Change(run_id, [&](Feed& feed) {
    if (run) feed.news.run = run;
    feed.news.erased = !run;
    return true;
  });
}

void Board::HearNotice(const records::Notice& notice) {
  const absl::Time now = absl::Now();
  for (const std::string& job_id : notice.watched_jobs()) MarkHeard(job_id, now);
  for (const std::string& run_id : notice.held_runs()) MarkHeard(run_id, now);
  if (notice.run_id().empty()) return;
  Change(notice.run_id(), [&](Feed& feed) {
    News& news = feed.news;
    // A second attempt starts from nothing; its news counts once it has caught up.
    if (notice.progress().fraction() < news.progress.fraction()) return false;
    news.progress = notice.progress();
    if (notice.has_preview() && news.previews.size() < kMostPreviews)
      news.previews.emplace_back(std::make_shared<Preview>())->message = notice.preview();
    if (watches_ > kFewWatches && now < feed.next_progress) return false;
    // A run with one watcher is not held back by the crowd around another.
    const double crowd =
        std::min<double>(watches_, kFewWatches * static_cast<double>(feed.watches.size()));
    feed.next_progress = now + absl::Seconds(crowd / kProgressRate);
    ++news.progress_count;
    return true;
  });
}

Board::News Board::Look(const std::string& run_id) const {
  const absl::ReaderMutexLock lock(&mutex_);
  const auto feed = feeds_.find(run_id);
  return feed != feeds_.end() ? feed->second.news : News{};
}

std::vector<std::string> Board::WatchedJobs() const {
  const absl::ReaderMutexLock lock(&mutex_);
  std::vector<std::string> jobs;
  for (const auto& [job_id, count] : watches_of_job_) jobs.push_back(job_id);
  return jobs;
}

std::vector<RunPtr> Board::Lingering() const {
  const absl::ReaderMutexLock lock(&mutex_);
  std::vector<RunPtr> runs;
  for (const auto& [id, feed] : feeds_) {
    if (feed.news.erased && feed.news.run) runs.push_back(feed.news.run);
  }
  return runs;
}

std::optional<absl::Time> Board::LastHeard(const std::string& id) const {
  const absl::ReaderMutexLock lock(&mutex_);
  if (watches_of_job_.contains(id)) return absl::Now();
  const auto time = last_heard_.find(id);
  return time != last_heard_.end() ? std::optional(time->second) : std::nullopt;
}

void Board::MarkHeard(const std::string& id, absl::Time time) {
  const absl::MutexLock lock(&mutex_);
  last_heard_[id] = time;
}

void Board::ForgetHeardBefore(absl::Time time) {
  const absl::MutexLock lock(&mutex_);
  absl::erase_if(last_heard_, [&](const auto& entry) { return entry.second < time; });
}

}  // namespace lithogen::server
