#pragma once

#include <absl/status/statusor.h>
#include <absl/synchronization/mutex.h>

#include <vector>

#include "server/access/tenant.h"

namespace lithogen::server {

struct Key {
  std::string sha256;
  Tenant tenant;
};

// Reads lines of "TENANT KEY [tiles_only] [jobs=N] [rate=N] [storage_mib=N]", in any Unicode
// encoding. KEY may be "sha256:" and its checksum. A quota holds for all of its tenant's keys. An
// error names the line and never quotes it.
absl::StatusOr<std::vector<Key>> ParseKeys(const std::string& bytes, const Quotas& defaults);

// Knows who calls. Thread-safe.
class Keyring {
 public:
  struct Options {
    std::string path;  // Empty lets everyone in, as one tenant.
    bool allow_anonymous = false;
    Quotas quotas;
  };

  explicit Keyring(Options options) : options_(std::move(options)) {}

  // Reads the file, and returns whether it has changed. After an error the old keys hold, and the
  // same error is not returned again.
  absl::StatusOr<bool> Reload();

  // Why changes to the file may not reach this process, and the way out; or empty.
  std::string WhyPinned() const;

  // `authorization` is the header: "Bearer KEY", or empty.
  absl::StatusOr<Tenant> Identify(const std::string& authorization) const;

 private:
  const Options options_;
  mutable absl::Mutex mutex_;
  std::string last_read_ ABSL_GUARDED_BY(mutex_);
  std::vector<Key> keys_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace lithogen::server
