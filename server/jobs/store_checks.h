#pragma once

#include "server/jobs/shared_state.h"

namespace lithogen::server {

// What admitting one request needs to know of the volume. Each answer is read once, so the
// scheduler can ask before it takes its lock, and a slow store does not hold up other requests.
class StoreChecks {
 public:
  StoreChecks(SharedState& state, const Tenant& tenant) : state_(state), tenant_(tenant) {}

  // Whether all the files of a finished run exist, and its world, if it has one, is undamaged.
  absl::StatusOr<bool> IsWhole(const records::Run& run);
  // Returns an error if the tenant's quota leaves no room for `more` bytes.
  absl::Status CheckStorageQuota(uint64_t more);
  // The value for Run.max_world_bytes.
  absl::StatusOr<uint64_t> MaxWorldBytes(const Settings& settings) const;

 private:
  absl::Status CheckFile(const records::File& file) const;

  SharedState& state_;
  const Tenant& tenant_;
  absl::flat_hash_map<std::string, bool> is_whole_;  // By run.
  std::optional<uint64_t> inputs_and_worlds_;        // In bytes.
};

}  // namespace lithogen::server
