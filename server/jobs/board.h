#pragma once

#include <map>
#include <optional>
#include <set>
#include <thread>

#include "server/jobs/run_table.h"

namespace lithogen::server {

// The latest news of each run, and who watches which job. It holds state, not queues of events:
// no worker waits for a reader, and a reader that falls behind only misses steps. So do all the
// watchers of a run once they are many. Thread-safe.
class Board {
 public:
  struct Preview {
    v1::Preview message;
    std::atomic<size_t> bytes_sent = 0;
  };
  struct News {
    RunPtr run;  // The last record that there was.
    bool erased = false;
    v1::Progress progress;
    uint64_t progress_count = 0;
    std::vector<std::shared_ptr<Preview>> previews;
  };

  // While it lives, the job counts as watched, and its files stay.
  class Watch {
   public:
    Watch(Board& board, std::string job_id);
    Watch(const Watch&) = delete;
    Watch& operator=(const Watch&) = delete;
    ~Watch();

    const std::string& job_id() const { return job_id_; }
    // `wake` is called after a change, on the board's thread.
    void OnChange(std::function<void()> wake);
    News Look() const { return board_.Look(RunIdOf(job_id_)); }

   private:
    Board& board_;
    const std::string job_id_;
  };

  explicit Board(const RunTable& table) : table_(table) {}
  ~Board();

  void HearChange(const std::string& run_id, const RunPtr& run);
  void HearNotice(const records::Notice& notice);

  News Look(const std::string& run_id) const;
  // Those with a watch on this server.
  std::vector<std::string> WatchedJobs() const;
  // Erased runs that are still being read on this server.
  std::vector<RunPtr> Lingering() const;

  // When a job last had a watch, or a run a worker, on any server, as far as this one knows.
  std::optional<absl::Time> LastHeard(const std::string& id) const;
  void MarkHeard(const std::string& id, absl::Time time);
  void ForgetHeardBefore(absl::Time time);

 private:
  struct Feed {
    News news;
    std::map<const Watch*, std::function<void()>> watches;
    absl::Time next_progress = absl::InfinitePast();
  };

  // Applies `change` to the run's feed, drops the feed if nobody needs it, and wakes its watches.
  void Change(const std::string& run_id, const std::function<bool(Feed&)>& change);
  void WakeWatches();

  const RunTable& table_;
  mutable absl::Mutex mutex_;
  absl::flat_hash_map<std::string, Feed> feeds_ ABSL_GUARDED_BY(mutex_);
  absl::flat_hash_map<std::string, absl::Time> last_heard_ ABSL_GUARDED_BY(mutex_);
  absl::flat_hash_map<std::string, int> watches_of_job_ ABSL_GUARDED_BY(mutex_);
  std::atomic<int> watches_ = 0;
  std::set<std::string> changed_ ABSL_GUARDED_BY(mutex_);
  bool stopped_ ABSL_GUARDED_BY(mutex_) = false;
  std::jthread waker_{[this] { WakeWatches(); }};
};

}  // namespace lithogen::server
