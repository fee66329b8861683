#include "server/jobs/board.h"

namespace lithogen::server {
namespace {

constexpr size_t kMostPreviews = 32;

}  // namespace

Board::Watch::Watch(Board& board, std::string job_id) : board_(board), job_id_(std::move(job_id)) {
  OnChange(nullptr);
}

Board::Watch::~Watch() {
  board_.MarkWatched(job_id_, absl::Now());
  board_.Change(RunIdOf(job_id_), [&](Feed& feed) {
    feed.watches.erase(this);
    return false;
  });
}

void Board::Watch::OnChange(std::function<void()> wake) {
  board_.Change(RunIdOf(job_id_), [&](Feed& feed) {
    feed.watches[this] = std::move(wake);
    return false;
  });
}

void Board::Change(const std::string& run_id, const std::function<bool(Feed&)>& change) {
  std::vector<std::function<void()>> wakes;
  {
    const absl::MutexLock lock(&mutex_);
    const auto [entry, added] = feeds_.try_emplace(run_id);
    Feed& feed = entry->second;
    if (added) {
      feed.news.run = table_.Find(run_id);
      feed.news.erased = !feed.news.run;
    }
    if (change(feed)) {
      for (const auto& [watch, wake] : feed.watches) {
        if (wake) wakes.push_back(wake);
      }
    }
    if (feed.watches.empty() && (feed.news.erased || !IsActive(feed.news.run->state())))
      feeds_.erase(entry);
  }
  for (const auto& wake : wakes) wake();
}

void Board::HearChange(const std::string& run_id, const RunPtr& run) {
  Change(run_id, [&](Feed& feed) {
    if (run) feed.news.run = run;
    feed.news.erased = !run;
    return true;
  });
}

void Board::HearNotice(const records::Notice& notice) {
  for (const std::string& job_id : notice.watched_jobs()) MarkWatched(job_id, absl::Now());
  if (notice.run_id().empty()) return;
  Change(notice.run_id(), [&](Feed& feed) {
    News& news = feed.news;
    // A second attempt starts from nothing; its news counts once it has caught up.
    if (notice.progress().fraction() < news.progress.fraction()) return false;
    news.progress = notice.progress();
    ++news.progress_count;
    if (notice.has_preview() && news.previews.size() < kMostPreviews)
      news.previews.push_back(std::make_shared<v1::Preview>(notice.preview()));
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
  for (const auto& [id, feed] : feeds_) {
    for (const auto& [watch, wake] : feed.watches) jobs.push_back(watch->job_id());
  }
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

std::optional<absl::Time> Board::LastWatched(const std::string& job_id) const {
  const absl::ReaderMutexLock lock(&mutex_);
  if (const auto feed = feeds_.find(RunIdOf(job_id)); feed != feeds_.end()) {
    for (const auto& [watch, wake] : feed->second.watches) {
      if (watch->job_id() == job_id) return absl::Now();
    }
  }
  const auto time = last_watched_.find(job_id);
  return time != last_watched_.end() ? std::optional(time->second) : std::nullopt;
}

void Board::MarkWatched(const std::string& job_id, absl::Time time) {
  const absl::MutexLock lock(&mutex_);
  last_watched_[job_id] = time;
}

void Board::ForgetWatchesBefore(absl::Time time) {
  const absl::MutexLock lock(&mutex_);
  absl::erase_if(last_watched_, [&](const auto& entry) { return entry.second < time; });
}

}  // namespace lithogen::server
