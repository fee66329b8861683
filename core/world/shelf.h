#pragma once

#include <absl/synchronization/mutex.h>

#include <list>
#include <memory>
#include <mutex>

#include "core/base/context.h"

namespace lithogen::world {

// Keeps the things that were last used, within a number of bytes. Of threads that ask for one at
// the same time, one makes it. Thread-safe.
class Shelf {
 public:
  explicit Shelf(size_t most_bytes) : most_bytes_(most_bytes) {}

  // `make` gives the value and its bytes. A key always stands for the same value, of one type.
  template <typename T>
  std::shared_ptr<const T> Get(const std::string& key, const Context& context,
                               const std::function<std::pair<T, size_t>(Context&)>& make) {
    return std::static_pointer_cast<const T>(Find(key, context, [&](Context& job) {
      auto [value, bytes] = make(job);
      return Kept{std::make_shared<const T>(std::move(value)), bytes};
    }));
  }

 private:
  struct Kept {
    std::shared_ptr<const void> value;
    size_t bytes = 0;
  };
  struct Slot {
    std::timed_mutex making;
    Kept kept;
  };
  struct Entry {
    std::string key;
    std::shared_ptr<Slot> slot = std::make_shared<Slot>();
    size_t bytes = 0;
  };

  std::shared_ptr<const void> Find(const std::string& key, const Context& context,
                                   const std::function<Kept(Context&)>& make);
  std::shared_ptr<Slot> SlotOf(const std::string& key);
  void Weigh(const std::string& key, size_t bytes);

  const size_t most_bytes_;
  absl::Mutex mutex_;
  std::list<Entry> entries_ ABSL_GUARDED_BY(mutex_);  // The last used first.
};

}  // namespace lithogen::world
