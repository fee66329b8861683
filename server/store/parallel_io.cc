#include "server/store/parallel_io.h"

#include <absl/synchronization/mutex.h>

#include <thread>
#include <vector>

namespace lithogen::server {

absl::Status ForEachInParallel(size_t count, const std::function<absl::Status(size_t)>& step,
                               size_t max_threads) {
  absl::Mutex mutex;
  absl::Status first_error;
  std::atomic<size_t> next = 0;
  const auto work = [&] {
    for (size_t i = next++; i < count; i = next++) {
      const absl::Status status = step(i);
      if (status.ok()) continue;
      next = count;
      const absl::MutexLock lock(&mutex);
      first_error.Update(status);
    }
  };
  std::vector<std::jthread> helpers;
  while (helpers.size() + 1 < std::min(count, max_threads) && next < count)
    helpers.emplace_back(work);
  work();
  helpers.clear();
  return first_error;
}

}  // namespace lithogen::server
