#pragma once

#include <absl/synchronization/notification.h>

#include <functional>
#include <thread>

namespace lithogen::server {

// Calls `tick` on a thread of its own, with a pause between calls, until it is destroyed.
class Ticker {
 public:
  Ticker(absl::Duration pause, std::function<void()> tick)
      : thread_([this, pause, tick = std::move(tick)] {
          while (!stop_.WaitForNotificationWithTimeout(pause)) tick();
        }) {}
  ~Ticker() { stop_.Notify(); }

 private:
  absl::Notification stop_;
  std::jthread thread_;
};

}  // namespace lithogen::server
