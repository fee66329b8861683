#pragma once

#include <absl/synchronization/mutex.h>

#include <deque>
#include <functional>
#include <map>
#include <string>
#include <thread>
#include <vector>

namespace lithogen::server {

// Threads on which a handler may block. A tenant gets only a few of them at a time, so its slow
// calls hold up no other's. Destroying it runs what is left. Thread-safe.
class TaskPool {
 public:
  ~TaskPool();

  void Post(const std::string& tenant, std::function<void()> task);

 private:
  struct Lane {
    int admitted = 0;  // Ready, or running.
    std::deque<std::function<void()>> waiting;
  };

  void Run();

  absl::Mutex mutex_;
  std::map<std::string, Lane> lanes_ ABSL_GUARDED_BY(mutex_);
  std::deque<std::pair<Lane*, std::function<void()>>> ready_ ABSL_GUARDED_BY(mutex_);
  size_t admitted_ ABSL_GUARDED_BY(mutex_) = 0;
  bool stopped_ ABSL_GUARDED_BY(mutex_) = false;
  std::vector<std::jthread> threads_;
};

}  // namespace lithogen::server
