#pragma once

#include <absl/status/status.h>

#include <functional>

namespace lithogen::server {

// Calls `step` for each index below `count`, on threads of its own, which hides the latency of an
// object store. It starts no more steps after the first error, and returns that.
absl::Status ForEachInParallel(size_t count, const std::function<absl::Status(size_t)>& step,
                               size_t max_threads = 16);

}  // namespace lithogen::server
