#pragma once

#include <absl/synchronization/mutex.h>

#include <deque>
#include <functional>
#include <map>
#include <string>
#include <thread>
#include <vector>

namespace lithogen::server {

// A thread pool on which handlers may block. Each tenant gets only a few threads at a time (a
// bulkhead), so that its slow calls cannot delay other tenants. The destructor runs the remaining
// tasks. Thread-safe.
class TaskPool {
 public:
  explicit TaskPool(int threads_per_tenant) : threads_per_tenant_(threads_per_tenant) {}
  ~TaskPool();

  void Post(const std::string& tenant, std::function<void()> task);

 private:
  struct TenantQueue {
    int admitted = 0;  // Tasks that are ready or running.
    std::deque<std::function<void()>> waiting;
  };

  void Run();

  const int threads_per_tenant_;
  absl::Mutex mutex_;
  std::map<std::string, TenantQueue> queues_ ABSL_GUARDED_BY(mutex_);
  std::deque<std::pair<TenantQueue*, std::function<void()>>> ready_ ABSL_GUARDED_BY(mutex_);
  size_t admitted_ ABSL_GUARDED_BY(mutex_) = 0;
  bool stopped_ ABSL_GUARDED_BY(mutex_) = false;
  std::vector<std::jthread> threads_;
};

}  // namespace lithogen::server
