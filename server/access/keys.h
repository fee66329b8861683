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

// Parses lines of "TENANT KEY [tiles_only] [QUOTA=N]...", in any Unicode
// encoding. KEY may be "sha256:" followed by the key's checksum. A quota applies to all of its
// tenant's keys. An error gives the line's number but never its text, which may hold a key.
absl::StatusOr<std::vector<Key>> ParseKeys(const std::string& bytes, const Quotas& defaults);

// Authenticates callers: maps an API key to its tenant. Thread-safe.
class Keyring {
 public:
  struct Options {
    std::string path;  // The keys file. If empty, every caller is admitted, as one tenant.
    bool allow_anonymous = false;
    Quotas quotas;
  };

  explicit Keyring(Options options) : options_(std::move(options)) {}

  // Reads the keys file, and returns whether it has changed. After an error the old keys stay in
  // effect, and the same error is not returned again.
  absl::StatusOr<bool> Reload();

  // If edits to the keys file may not reach this process, returns the reason and the remedy.
  // Otherwise returns an empty string.
  std::string ReloadWarning() const;

  // `authorization` is the header's value: "Bearer KEY", or empty. "TilesOnly KEY" is for a key
  // that has stood in a URL, and admits only a tiles_only key.
  absl::StatusOr<Tenant> Authenticate(const std::string& authorization) const;

 private:
  const Options options_;
  mutable absl::Mutex mutex_;
  std::string last_read_ ABSL_GUARDED_BY(mutex_);
  std::vector<Key> keys_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace lithogen::server
