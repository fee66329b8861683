#pragma once

#include "core/world/models.h"
#include "server/store/world_store.h"

namespace lithogen::server {

// An LRU cache of parsed worlds and of the data that their tiles share, under one memory cap.
// Thread-safe.
class WorldCache {
 public:
  WorldCache(const WorldStore& store, double max_bytes)
      : store_(store), cache_(static_cast<size_t>(max_bytes), world::Models::kMaxCacheEntries) {}

  absl::StatusOr<world::Models> Open(const std::string& tenant, const std::string& id);
  void Forget(const std::string& tenant, const std::string& id);

  void ShrinkTo(double bytes) { cache_.ShrinkTo(static_cast<size_t>(bytes)); }

 private:
  const WorldStore& store_;
  LruCache cache_;
};

}  // namespace lithogen::server
