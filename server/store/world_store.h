#pragma once

#include "lithogen/v1/world_service.pb.h"
#include "server/store/volume.h"

namespace lithogen::server {

// Each tenant's worlds, which stay until they are deleted, and the tiles that have been made of
// them, which do not. Thread-safe.
class WorldStore {
 public:
  explicit WorldStore(Volume& volume) : volume_(volume) {}

  static std::string PathOf(const std::string& tenant, const std::string& id);
  // `path` is one that the world has.
  static std::string PathOfTile(const std::string& tenant, const std::string& id,
                                const std::string& path);

  // It outlasts a power cut.
  absl::Status Put(const std::string& tenant, const std::string& id, std::string bytes);
  absl::Status Check(const std::string& tenant, const std::string& id) const;
  absl::StatusOr<std::string> Read(const std::string& tenant, const std::string& id) const;
  v1::ListWorldsResponse List(const std::string& tenant) const;
  // Of one tenant's worlds, or with no name, of all.
  uint64_t Bytes(const std::string& tenant) const;
  absl::Status Remove(const std::string& tenant, const std::string& id);

  // Removes the tiles that were read longest ago, until the rest fit.
  void EvictTiles(double most_bytes);

 private:
  Volume& volume_;
};

}  // namespace lithogen::server
