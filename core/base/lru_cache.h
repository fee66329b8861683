#pragma once

#include <functional>
#include <list>
#include <memory>
#include <mutex>
#include <string>

#include "absl/container/flat_hash_map.h"
#include "absl/synchronization/mutex.h"
#include "absl/time/time.h"
#include "core/base/context.h"

namespace lithogen {

// A least-recently-used (LRU) cache with a capacity in bytes. Values may be of any type, but one
// key must always name the same type. The most recently used value stays even if it alone is over
// the capacity. An evicted value lives on for those who hold it. Thread-safe.
class LruCache {
 public:
  template <typename T>
  struct Sized {
    std::shared_ptr<T> value;
    size_t bytes = 0;
  };

  LruCache(size_t capacity_bytes, size_t max_entries)
      : capacity_bytes_(capacity_bytes), max_entries_(max_entries) {}

  // Returns the cached value, or else calls `create` and caches its result, unless that is null.
  // Threads that ask for one key at the same time share one call of `create`.
  template <typename T>
  std::shared_ptr<const T> GetOrCreate(const std::string& key, const Context& context,
                                       const std::function<Sized<const T>(Context&)>& create) {
    return std::static_pointer_cast<const T>(GetOrCreateUntyped(key, context, [&](Context& job) {
      auto [value, bytes] = create(job);
      return Sized<const void>{std::move(value), bytes};
    }));
  }

  // Returns null if there is no such value. It does not wait for one that is being created.
  template <typename T>
  std::shared_ptr<const T> Lookup(const std::string& key) {
    return std::static_pointer_cast<const T>(LookupUntyped(key));
  }

  // Replaces any value of that key.
  void Insert(const std::string& key, Sized<const void> sized);

  // Takes a value that was inserted as non-const out of the cache. Returns null if there is none.
  template <typename T>
  std::shared_ptr<T> Remove(const std::string& key) {
    return std::const_pointer_cast<T>(std::static_pointer_cast<const T>(RemoveUntyped(key)));
  }

  // Evicts the least recently used values until the rest take at most `bytes`.
  void ShrinkTo(size_t bytes);
  void EvictUnusedSince(absl::Time time);
  void EvictIf(const std::function<bool(const std::string& key)>& matches);

 private:
  struct Slot {
    std::timed_mutex creating;
    std::shared_ptr<const void> value;
  };
  struct Entry {
    std::string key;
    std::shared_ptr<Slot> slot = std::make_shared<Slot>();
    size_t bytes = 0;  // 0 while the value is being created.
    absl::Time last_use = {};
  };
  using Entries = std::list<Entry>;

  std::shared_ptr<const void> GetOrCreateUntyped(
      const std::string& key, const Context& context,
      const std::function<Sized<const void>(Context&)>& create);
  std::shared_ptr<const void> LookupUntyped(const std::string& key);
  std::shared_ptr<const void> RemoveUntyped(const std::string& key);
  // Finds or adds the entry, and makes it the most recently used.
  Entry& Touch(const std::string& key) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  // These two move entries to `evicted`, which the caller frees outside the lock.
  void Evict(Entries::iterator entry, Entries& evicted) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  void Charge(const std::string& key, const std::shared_ptr<Slot>& slot, size_t bytes,
              Entries& evicted) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);

  const size_t capacity_bytes_, max_entries_;
  absl::Mutex mutex_;
  Entries entries_ ABSL_GUARDED_BY(mutex_);  // The most recently used first.
  absl::flat_hash_map<std::string, Entries::iterator> index_ ABSL_GUARDED_BY(mutex_);
  size_t bytes_ ABSL_GUARDED_BY(mutex_) = 0;
};

}  // namespace lithogen
