#pragma once

#include <map>
#include <optional>
#include <set>
#include <thread>

#include "server/jobs/run_table.h"

namespace lithogen::server {

// Holds the latest state of each run, and tracks who watches which job. It keeps snapshots and not
// queues of events (conflation), so a worker never waits for a reader, and a slow reader only
// misses intermediate steps. When a run has many watchers, its progress is throttled, and they all
// miss some steps. Thread-safe.
class WatchHub {
 public:
  struct Preview {
    v1::Preview message;
    std::atomic<size_t> bytes_sent = 0;
  };
  struct Snapshot {
    RunPtr run;  // The latest record, kept even after it is erased.
    bool erased = false;
    v1::Progress progress;
    uint64_t progress_count = 0;
    std::vector<std::shared_ptr<Preview>> previews;
  };

  // While a Watch exists, its job counts as watched, and the job's files are not deleted.
  class Watch {
   public:
    Watch(WatchHub& watch_hub, std::string job_id);
    Watch(const Watch&) = delete;
    Watch& operator=(const Watch&) = delete;
    ~Watch();

    const std::string& job_id() const { return job_id_; }
    // `wake` is called on the hub's thread after each change.
    void SetWakeCallback(std::function<void()> wake);
    Snapshot GetSnapshot() const { return hub_.GetSnapshot(RunIdOf(job_id_)); }

   private:
    WatchHub& hub_;
    const std::string job_id_;
  };

  explicit WatchHub(const RunTable& table) : table_(table) {}
  ~WatchHub();

  void OnRunChanged(const std::string& run_id, const RunPtr& run);
  void OnNotice(const records::Notice& notice);

  Snapshot GetSnapshot(const std::string& run_id) const;
  // The ids of the jobs that are being watched on this server.
  std::vector<std::string> WatchedJobs() const;
  // Erased runs that are still being read on this server.
  std::vector<RunPtr> ErasedRunsInUse() const;

  // `id` is a job id or a run id. Returns when the job last had a watcher, or the run a worker, on
  // any server, as far as this server knows.
  std::optional<absl::Time> LastHeartbeat(const std::string& id) const;
  void RecordHeartbeat(const std::string& id, absl::Time time);
  void ForgetHeartbeatsBefore(absl::Time time);

 private:
  struct Topic {
    Snapshot snapshot;
    std::map<const Watch*, std::function<void()>> watches;
    absl::Time next_progress = absl::InfinitePast();
  };

  // Applies `change` to the run's topic, and wakes its watches if `change` returns true. Drops the
  // topic if nobody needs it any more.
  void UpdateTopic(const std::string& run_id, const std::function<bool(Topic&)>& change);
  void WakeWatches();

  const RunTable& table_;
  mutable absl::Mutex mutex_;
  absl::flat_hash_map<std::string, Topic> topics_ ABSL_GUARDED_BY(mutex_);
  absl::flat_hash_map<std::string, absl::Time> last_heartbeats_ ABSL_GUARDED_BY(mutex_);
  absl::flat_hash_map<std::string, int> watches_of_job_ ABSL_GUARDED_BY(mutex_);
  std::atomic<int> watches_ = 0;
  std::set<std::string> changed_ ABSL_GUARDED_BY(mutex_);
  bool stopped_ ABSL_GUARDED_BY(mutex_) = false;
  std::jthread waker_{[this] { WakeWatches(); }};
};

}  // namespace lithogen::server
