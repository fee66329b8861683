#pragma once

#include "server/store/volume.h"

namespace lithogen::server {

// The tiles that have been made, as files in the volume. Eviction takes the least recently read
// tiles (LRU) of the tenant that holds the most, so that no tenant can push out a smaller one's.
// Thread-safe.
class TileCache {
 public:
  explicit TileCache(Volume& volume) : volume_(volume) {}

  // The start of the names of a world's tiles.
  static std::string FolderOf(const std::string& tenant, const std::string& world_id);
  // `path` must be a valid tile path. The name includes the model version, because another version
  // generates different tiles for the same world, and they would not match their neighbours.
  static std::string NameOf(const std::string& tenant, const std::string& world_id,
                            uint32_t model_version, const std::string& path);

  // Returns NOT_FOUND if the tile is missing or damaged.
  absl::StatusOr<std::string> Read(const std::string& name);
  absl::Status Write(const std::string& name, const std::string& bytes);
  absl::Status RemoveWorld(const std::string& tenant, const std::string& world_id);

  // Removes the tiles of worlds that no longer exist. Then, if the rest are over `max_bytes`, it
  // evicts down to nine tenths of that. Returns the bytes that are left.
  absl::StatusOr<uint64_t> Trim(double max_bytes);
  // Evicts at least `bytes`, or else every tile. Returns the bytes that were freed.
  absl::StatusOr<uint64_t> Evict(uint64_t bytes);

 private:
  // Returns the bytes that were freed.
  absl::StatusOr<uint64_t> EvictDownTo(const std::vector<Volume::Entry>& tiles, double max_bytes);

  Volume& volume_;
};

}  // namespace lithogen::server
