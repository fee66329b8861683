#pragma once

#include "core/base/context.h"
#include "core/job/run.h"
#include "server/jobs/settings.h"
#include "server/jobs/shared_state.h"

namespace lithogen::server {

// One attempt to execute a run: it generates the files, stores them and records the outcome. The
// attempt's number acts as a fencing token. It writes only while the record names it as the running
// attempt, so a run that finishes twice does no harm.
class Attempt {
 public:
  Attempt(SharedState& state, const Settings& settings, SceneCache& scenes, RunPtr run);

  const records::Run& run() const { return *run_; }
  bool IsCurrent(const records::Run* record) const;

  // Executes the run on the threads of the caller's TBB arena. If the attempt is stopped, it puts
  // the run back in the queue.
  void Execute();
  // Stop and Abort are thread-safe.
  void Stop();
  void Abort(const absl::Status& why);

 private:
  Context::Listeners MakeListeners();
  absl::Status StoreWorld(const JobResult& result);
  absl::StatusOr<v1::Report> GenerateAndStore();
  // Repeats `step` for as long as the store cannot be reached, and for `disk_wait` while it is
  // full. Returns CANCELLED if the attempt is stopped.
  absl::Status RetryOnStore(const std::function<absl::Status()>& step) const;
  // The job's FileSink. It tries once; a file that it leaves is stored with the rest.
  bool StoreEarly(OutputFile& file);
  void ListFiles(records::Run& run) const;
  // Updates the run's record. Returns false if this attempt is no longer the current one.
  absl::StatusOr<bool> TryUpdateRecord(const std::function<void(records::Run&)>& change);
  // Retries TryUpdateRecord for as long as the back end is unreachable. Once the attempt is
  // stopped, it retries for only a few more seconds.
  bool UpdateRecord(const std::function<void(records::Run&)>& change);

  SharedState& state_;
  const Settings& settings_;
  SceneCache& scenes_;
  const RunPtr run_;
  std::vector<records::File> files_;
  uint32_t stored_files_ = 0;  // Those of `files_` that were stored early.
  records::Notice notice_;
  absl::Time last_notice_ = absl::InfinitePast();
  std::atomic<bool> stopped_ = false, generated_ = false;
  Context context_;
};

}  // namespace lithogen::server
