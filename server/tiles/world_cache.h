#pragma once

#include "core/world/workshop.h"
#include "server/store/world_store.h"

namespace lithogen::server {

// The worlds that a server has open, and what their tiles share, within one cap. Thread-safe.
class WorldCache {
 public:
  WorldCache(const WorldStore& store, double most_bytes)
      : store_(store), shelf_(static_cast<size_t>(most_bytes)) {}

  absl::StatusOr<world::Workshop> Open(const std::string& tenant, const std::string& id);

 private:
  const WorldStore& store_;
  world::Shelf shelf_;
};

}  // namespace lithogen::server
