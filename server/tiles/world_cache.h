#pragma once

#include "core/world/workshop.h"
#include "server/store/world_store.h"

namespace lithogen::server {

// An LRU cache of parsed worlds and of the data that their tiles share, under one memory cap.
// Thread-safe.
class WorldCache {
 public:
  WorldCache(const WorldStore& store, double max_bytes)
      : store_(store), cache_(static_cast<size_t>(max_bytes), world::Workshop::kMaxCacheEntries) {}

  absl::StatusOr<world::Workshop> Open(const std::string& tenant, const std::string& id);

 private:
  const WorldStore& store_;
  LruCache cache_;
};

}  // namespace lithogen::server
