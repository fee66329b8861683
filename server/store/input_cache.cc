#include "server/store/input_cache.h"

#include <absl/time/clock.h>

namespace lithogen::server {
namespace {

// The latest input stays, whatever its size.
constexpr uint64_t kMostBytes = uint64_t{512} << 20;
constexpr size_t kMostEntries = 64;

}  // namespace

InputCache::Parsed InputCache::Get(const Volume::Entry& file,
                                   const std::function<Parsed()>& parse) {
  const std::shared_ptr<Slot> slot = SlotFor(file);
  const absl::MutexLock lock(&slot->parsing);
  if (!slot->input) slot->input = parse();
  return slot->input;
}

std::shared_ptr<InputCache::Slot> InputCache::SlotFor(const Volume::Entry& file) {
  const absl::MutexLock lock(&mutex_);
  Entry& entry = entries_[file.name];
  entry.bytes = file.size;
  entry.used = absl::Now();
  std::shared_ptr<Slot> slot = entry.slot;
  uint64_t bytes = 0;
  for (const auto& [name, each] : entries_) bytes += each.bytes;
  while (entries_.size() > 1 && (bytes > kMostBytes || entries_.size() > kMostEntries)) {
    const auto oldest =
        std::ranges::min_element(entries_, {}, [](const auto& each) { return each.second.used; });
    bytes -= oldest->second.bytes;
    entries_.erase(oldest);
  }
  return slot;
}

void InputCache::Expire(absl::Time time) {
  const absl::MutexLock lock(&mutex_);
  std::erase_if(entries_, [&](const auto& each) { return each.second.used < time; });
}

}  // namespace lithogen::server
