#pragma once

#include <map>
#include <optional>

#include "server/jobs/run_table.h"

namespace lithogen::server {

// The latest news of each run, and who watches which job. It holds state, not queues of events:
// no worker waits for a reader, and a reader that falls behind only misses steps. Thread-safe.
class Board {
 public:
  struct News {
    RunPtr run;  // The last record that there was.
    bool erased = false;
    v1::Progress progress;
    uint64_t progress_count = 0;
    std::vector<std::shared_ptr<const v1::Preview>> previews;
  };

  // While it lives, the job counts as watched, and its files stay.
  class Watch {
   public:
    Watch(Board& board, std::string job_id);
    Watch(const Watch&) = delete;
    Watch& operator=(const Watch&) = delete;
    ~Watch();

    const std::string& job_id() const { return job_id_; }
    // `wake` is called after each change, on any thread.
    void OnChange(std::function<void()> wake);
    News Look() const { return board_.Look(RunIdOf(job_id_)); }

   private:
    Board& board_;
    const std::string job_id_;
  };

  explicit Board(const RunTable& table) : table_(table) {}

  void HearChange(const std::string& run_id, const RunPtr& run);
  void HearNotice(const records::Notice& notice);

  News Look(const std::string& run_id) const;
  // Those with a watch on this server.
  std::vector<std::string> WatchedJobs() const;
  // Erased runs that are still being read on this server.
  std::vector<RunPtr> Lingering() const;

  // When the job last had a watch on any server, as far as this one knows.
  std::optional<absl::Time> LastWatched(const std::string& job_id) const;
  void MarkWatched(const std::string& job_id, absl::Time time);
  void ForgetWatchesBefore(absl::Time time);

 private:
  struct Feed {
    News news;
    std::map<const Watch*, std::function<void()>> watches;
  };

  // Applies `change` to the run's feed, drops the feed if nobody needs it, and wakes its watches.
  void Change(const std::string& run_id, const std::function<bool(Feed&)>& change);

  const RunTable& table_;
  mutable absl::Mutex mutex_;
  absl::flat_hash_map<std::string, Feed> feeds_ ABSL_GUARDED_BY(mutex_);
  absl::flat_hash_map<std::string, absl::Time> last_watched_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace lithogen::server
