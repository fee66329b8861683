#pragma once

#include <absl/container/flat_hash_map.h>
#include <absl/synchronization/mutex.h>

#include "lithogen/v1/world_service.pb.h"
#include "server/store/volume.h"

namespace lithogen::server {

// Stores each tenant's worlds. Thread-safe.
class WorldStore {
 public:
  static constexpr const char* kFolder = "worlds/";

  // A world expires once it has been unused for `retention`.
  WorldStore(Volume& volume, absl::Duration retention) : volume_(volume), retention_(retention) {}

  static std::string PathOf(const std::string& tenant, const std::string& id);
  static std::string IdOf(const Volume::Entry& world);
  static absl::Status NoSuchWorld(const std::string& tenant, const std::string& id);

  // The write is durable: it survives a power cut.
  absl::Status Put(const std::string& tenant, const std::string& id, std::string bytes);
  absl::Status CheckExists(const std::string& tenant, const std::string& id) const;
  // Returns DATA_LOSS, and logs it, if the bytes do not match the id.
  absl::StatusOr<std::string> Read(const std::string& tenant, const std::string& id) const;
  absl::StatusOr<v1::ListWorldsResponse> List(const std::string& tenant) const;
  // The total size of one tenant's worlds, or of all worlds if `tenant` is empty.
  absl::StatusOr<uint64_t> Bytes(const std::string& tenant) const;
  // Removes the world and its tiles.
  absl::Status Remove(const std::string& tenant, const std::string& id);

  // Restarts the world's retention time. Only some of the calls write to the volume.
  void MarkUsed(const std::string& tenant, const std::string& id);
  absl::StatusOr<std::vector<Volume::Entry>> ListExpired();

 private:
  Volume& volume_;
  const absl::Duration retention_;
  absl::Mutex mutex_;
  absl::flat_hash_map<std::string, absl::Time> marked_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace lithogen::server
