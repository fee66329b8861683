#include "core/world/shelf.h"

#include <tbb/task_arena.h>

namespace lithogen::world {

// Askers come from several arenas, where TBB's collaborative wait can hang. So they block, and the
// maker is isolated, lest it pick up a task that asks for the same.
std::shared_ptr<const void> Shelf::Find(const std::string& key, const Context& context,
                                        const std::function<Kept(Context&)>& make) {
  const std::shared_ptr<Slot> slot = SlotOf(key);
  std::unique_lock lock(slot->making, std::defer_lock);
  while (!lock.try_lock_for(std::chrono::milliseconds(50))) context.StopIfCancelled();
  if (!slot->kept.value) {
    Context own = Context::Within(context);
    tbb::this_task_arena::isolate([&] { slot->kept = make(own); });
    Weigh(key, slot->kept.bytes);
  }
  return slot->kept.value;
}

std::shared_ptr<Shelf::Slot> Shelf::SlotOf(const std::string& key) {
  constexpr size_t kMostEntries = 2000;
  const absl::MutexLock lock(&mutex_);
  if (const auto found = std::ranges::find(entries_, key, &Entry::key); found != entries_.end()) {
    entries_.splice(entries_.begin(), entries_, found);
  } else {
    entries_.push_front({key});
    if (entries_.size() > kMostEntries) entries_.pop_back();
  }
  return entries_.front().slot;
}

void Shelf::Weigh(const std::string& key, size_t bytes) {
  const absl::MutexLock lock(&mutex_);
  size_t total = 0;
  for (auto entry = entries_.begin(); entry != entries_.end();) {
    if (entry->key == key) entry->bytes = bytes;
    total += entry->bytes;
    const bool goes = total > most_bytes_ && entry->key != key && entry->bytes > 0;
    entry = goes ? entries_.erase(entry) : std::next(entry);
  }
}

}  // namespace lithogen::world
