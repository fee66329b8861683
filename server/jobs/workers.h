#pragma once

#include <list>

#include "server/jobs/attempt.h"
#include "server/jobs/dispatcher.h"
#include "server/jobs/memory_budget.h"
#include "server/jobs/ticker.h"

namespace lithogen::server {

// The pool of threads that run jobs, within one shared memory budget. Thread-safe.
class Workers {
 public:
  Workers(SharedState& state, const Settings& settings, MemoryBudget& memory)
      : state_(state), settings_(settings), memory_(memory), dispatcher_(state, settings) {
    memory.SetCache(MemoryBudget::kJobs, [this](double bytes) { scenes_.ShrinkTo(bytes); });
  }
  ~Workers() { Stop(); }

  absl::Status Start();
  // Stops any attempt that is no longer the current one of its run.
  void OnRunChanged(const std::string& run_id, const RunPtr& run);

  void ForgetInput(const std::string& tenant, const std::string& sha256) {
    scenes_.ForgetInput(tenant, sha256);
  }

  // Starts no more runs.
  void Close();
  // Calls Close, puts the running runs back in the queue, and joins the threads.
  void Stop();

  int busy() const;

 private:
  struct ActiveAttempt {
    std::shared_ptr<Attempt> attempt;
    std::unique_ptr<Lease> lease;
  };

  double reserved_memory() const;
  void WorkerLoop(int threads);
  // Blocks until a run can start. Returns nullopt once the pool is closed.
  std::optional<std::list<ActiveAttempt>::iterator> WaitForRun();
  // Renews the leases, sends a heartbeat, and aborts the attempts that exceed the time limit.
  void Supervise();

  SharedState& state_;
  const Settings settings_;
  MemoryBudget& memory_;
  SceneCache scenes_{settings_.scene_memory};
  std::atomic<bool> closed_ = false;
  absl::Mutex dispatch_mutex_;
  Dispatcher dispatcher_ ABSL_GUARDED_BY(dispatch_mutex_);
  mutable absl::Mutex mutex_;
  std::list<ActiveAttempt> busy_ ABSL_GUARDED_BY(mutex_);
  std::vector<std::jthread> threads_;
  std::optional<Ticker> supervisor_;
};

}  // namespace lithogen::server
