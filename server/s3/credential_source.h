#pragma once

#include "server/s3/options.h"

namespace lithogen::server::s3 {

// Gives the fixed keys, or else temporary ones from STS's AssumeRoleWithWebIdentity, which it
// renews halfway through their life. Thread-safe.
class CredentialSource {
 public:
  CredentialSource(const Options& options, HttpClient& http);

  absl::StatusOr<Credentials> Get();
  // The latest credentials, without blocking.
  Credentials Current() const;
  // Makes the next Get renew them, after the store has refused them.
  void Invalidate();

 private:
  absl::StatusOr<Credentials> AssumeRole();
  bool IsDue() const;

  const Options& options_;
  HttpClient& http_;
  absl::Mutex renewing_;
  mutable absl::Mutex mutex_;
  Credentials current_ ABSL_GUARDED_BY(mutex_);
  absl::Time renew_at_ ABSL_GUARDED_BY(mutex_) = absl::InfinitePast();
};

}  // namespace lithogen::server::s3
