#include "core/base/lru_cache.h"

#include <tbb/task_arena.h>

#include "absl/time/clock.h"

namespace lithogen {

// Callers come from several TBB arenas, where a collaborative wait can deadlock, so they block.
// `create` runs isolated, or its thread could steal a task that asks for the same key.
std::shared_ptr<const void> LruCache::GetOrCreateUntyped(
    const std::string& key, const Context& context,
    const std::function<Sized<const void>(Context&)>& create) {
  constexpr std::chrono::milliseconds kCancellationPoll(50);
  Entries evicted;
  std::shared_ptr<Slot> slot;
  {
    const absl::MutexLock lock(&mutex_);
    slot = Touch(key).slot;
    if (entries_.size() > max_entries_) Evict(std::prev(entries_.end()), evicted);
  }
  std::unique_lock creating(slot->creating, std::defer_lock);
  while (!creating.try_lock_for(kCancellationPoll)) context.StopIfCancelled();
  if (slot->value) return slot->value;

  Context own = Context::Within(context);
  Sized<const void> created;
  tbb::this_task_arena::isolate([&] { created = create(own); });
  const absl::MutexLock lock(&mutex_);
  slot->value = created.value;
  if (created.value) Charge(key, slot, created.bytes, evicted);
  return created.value;
}

std::shared_ptr<const void> LruCache::LookupUntyped(const std::string& key) {
  const absl::MutexLock lock(&mutex_);
  return index_.contains(key) ? Touch(key).slot->value : nullptr;
}

void LruCache::Insert(const std::string& key, Sized<const void> sized) {
  const auto slot = std::make_shared<Slot>();
  slot->value = std::move(sized.value);
  Entries evicted;
  const absl::MutexLock lock(&mutex_);
  if (index_.contains(key)) Evict(index_.at(key), evicted);
  Charge(key, slot, sized.bytes, evicted);
}

std::shared_ptr<const void> LruCache::RemoveUntyped(const std::string& key) {
  Entries evicted;
  const absl::MutexLock lock(&mutex_);
  if (!index_.contains(key)) return nullptr;
  Evict(index_.at(key), evicted);
  return evicted.front().slot->value;
}

void LruCache::ShrinkTo(size_t bytes) {
  Entries evicted;
  const absl::MutexLock lock(&mutex_);
  while (bytes_ > bytes) Evict(std::prev(entries_.end()), evicted);
}

void LruCache::EvictUnusedSince(absl::Time time) {
  Entries evicted;
  const absl::MutexLock lock(&mutex_);
  while (!entries_.empty() && entries_.back().last_use < time)
    Evict(std::prev(entries_.end()), evicted);
}

void LruCache::EvictIf(const std::function<bool(const std::string& key)>& matches) {
  Entries evicted;
  const absl::MutexLock lock(&mutex_);
  for (auto entry = entries_.begin(); entry != entries_.end();) {
    const auto candidate = entry++;
    if (matches(candidate->key)) Evict(candidate, evicted);
  }
}

LruCache::Entry& LruCache::Touch(const std::string& key) {
  if (const auto found = index_.find(key); found != index_.end()) {
    entries_.splice(entries_.begin(), entries_, found->second);
  } else {
    index_[key] = entries_.insert(entries_.begin(), {key});
  }
  entries_.front().last_use = absl::Now();
  return entries_.front();
}

void LruCache::Evict(Entries::iterator entry, Entries& evicted) {
  bytes_ -= entry->bytes;
  index_.erase(entry->key);
  evicted.splice(evicted.end(), entries_, entry);
}

void LruCache::Charge(const std::string& key, const std::shared_ptr<Slot>& slot, size_t bytes,
                      Entries& evicted) {
  Entry& charged = Touch(key);
  // The entry may have been evicted and added again while its value was being created.
  if (charged.slot != slot) evicted.push_back({key, std::exchange(charged.slot, slot)});
  bytes_ += bytes - std::exchange(charged.bytes, bytes);
  // Entries that are still being created take no bytes, so evicting them would free nothing.
  for (auto entry = std::prev(entries_.end()); entry != entries_.begin();) {
    const auto candidate = entry--;
    if (entries_.size() > max_entries_ || (bytes_ > capacity_bytes_ && candidate->bytes > 0))
      Evict(candidate, evicted);
  }
}

}  // namespace lithogen
