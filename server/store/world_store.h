#pragma once

#include "lithogen/v1/world_service.pb.h"
#include "server/store/volume.h"

namespace lithogen::server {

// Stores each tenant's worlds and their tiles. A world is kept until it is deleted. Tiles are a
// cache, and may be evicted. Thread-safe.
class WorldStore {
 public:
  explicit WorldStore(Volume& volume) : volume_(volume) {}

  static std::string PathOf(const std::string& tenant, const std::string& id);
  // `path` must be a valid tile path of the world.
  static std::string PathOfTile(const std::string& tenant, const std::string& id,
                                const std::string& path);

  // The write is durable: it survives a power cut.
  absl::Status Put(const std::string& tenant, const std::string& id, std::string bytes);
  absl::Status CheckExists(const std::string& tenant, const std::string& id) const;
  absl::StatusOr<std::string> Read(const std::string& tenant, const std::string& id) const;
  v1::ListWorldsResponse List(const std::string& tenant) const;
  // The total size of one tenant's worlds, or of all worlds if `tenant` is empty.
  uint64_t Bytes(const std::string& tenant) const;
  absl::Status Remove(const std::string& tenant, const std::string& id);

  // Removes the least recently read tiles (LRU) until the rest fit in `max_bytes`.
  void EvictTiles(double max_bytes);

 private:
  Volume& volume_;
};

}  // namespace lithogen::server
