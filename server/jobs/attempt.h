#pragma once

#include "core/base/context.h"
#include "core/job/run.h"
#include "server/jobs/settings.h"
#include "server/jobs/shared_state.h"

namespace lithogen::server {

// One try at a run: it makes the files, stores them and records the end. It writes only while the
// record names it as the running attempt, so a second finish is harmless.
class Attempt {
 public:
  Attempt(SharedState& state, const Settings& settings, SceneCache& scenes, RunPtr run);

  const records::Run& run() const { return *run_; }
  bool IsCurrent(const records::Run* record) const;

  // Works on the threads of the caller's arena. A stopped attempt puts its run back in the queue.
  void Work();
  // These two are thread-safe.
  void Stop();
  void Abort(const absl::Status& why);

 private:
  Context::Listeners Listen();
  absl::Status KeepWorld(const Product& product);
  absl::StatusOr<v1::Report> Produce();
  absl::Status Store(const records::File& file, std::string& bytes, absl::Time give_up);
  // False if the attempt is no longer current.
  absl::StatusOr<bool> TryToRecord(const std::function<void(records::Run&)>& change);
  // The same for as long as the back end is away, or for a while once the attempt is stopped.
  bool Record(const std::function<void(records::Run&)>& change);

  SharedState& state_;
  const Settings& settings_;
  SceneCache& scenes_;
  const RunPtr run_;
  records::Notice notice_;
  absl::Time last_notice_ = absl::InfinitePast();
  std::atomic<bool> stopped_ = false, made_ = false;
  Context context_;
};

}  // namespace lithogen::server
