#pragma once

#include <list>

#include "server/jobs/attempt.h"
#include "server/jobs/dispatcher.h"
#include "server/jobs/ticker.h"

namespace lithogen::server {

// The threads that run jobs, within one budget of memory. Thread-safe.
class Workers {
 public:
  Workers(SharedState& state, const Settings& settings)
      : state_(state), settings_(settings), dispatcher_(state, settings) {}
  ~Workers() { Stop(); }

  absl::Status Start();
  // Stops the attempts that a change has made pointless.
  void HearChange(const std::string& run_id, const RunPtr& run);

  // Starts no more runs.
  void Close();
  // Closes, puts the running ones back in the queue, and waits for the threads.
  void Stop();

  int busy() const;
  double reserved_memory() const;

 private:
  struct Busy {
    std::shared_ptr<Attempt> attempt;
    std::unique_ptr<Lease> lease;
  };

  void Work(int threads);
  // Waits for a run. Nothing once closed.
  std::optional<std::list<Busy>::iterator> Take();
  void Supervise();

  SharedState& state_;
  const Settings settings_;
  SceneCache scenes_{settings_.scene_memory};
  std::atomic<bool> closed_ = false;
  absl::Mutex taking_;
  Dispatcher dispatcher_ ABSL_GUARDED_BY(taking_);
  mutable absl::Mutex mutex_;
  std::list<Busy> busy_ ABSL_GUARDED_BY(mutex_);
  std::vector<std::jthread> threads_;
  std::optional<Ticker> supervisor_;
};

}  // namespace lithogen::server
