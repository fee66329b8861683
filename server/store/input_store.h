#pragma once

#include <absl/synchronization/mutex.h>

#include <functional>

#include "absl/status/statusor.h"
#include "core/base/lru_cache.h"
#include "lithogen/v1/input.pb.h"
#include "server/store/volume.h"

namespace lithogen::server {

// Stores each tenant's uploads, both complete and partial. Thread-safe.
class InputStore {
 public:
  // Returns an error if the tenant may not store this many more bytes.
  using QuotaCheck = std::function<absl::Status(uint64_t bytes)>;

  explicit InputStore(Volume& volume) : volume_(volume) {}

  // Returns the number of bytes received so far.
  absl::StatusOr<uint64_t> Upload(const std::string& tenant, const v1::UploadInputRequest& chunk,
                                  const QuotaCheck& check_quota);
  // Stores a valid serialized Input, and returns its SHA-256.
  absl::StatusOr<std::string> Put(const std::string& tenant, std::string bytes,
                                  const QuotaCheck& check_quota);
  // These two are for an upload with `is_file`, which is kept apart from the inputs.
  absl::StatusOr<std::string> ReadFile(const std::string& tenant, const std::string& sha256);
  void RemoveFile(const std::string& tenant, const std::string& sha256);
  // Returns null unless the upload is complete and undamaged.
  std::shared_ptr<const v1::Input> Find(const std::string& tenant, const std::string& sha256);

  // Removes a complete or partial upload. Returns whether there was one.
  bool Remove(const std::string& tenant, const std::string& sha256);
  // Drops from memory the parsed uploads that were last used before `time`.
  void Expire(absl::Time time) { cache_.EvictUnusedSince(time); }

  v1::ListInputsResponse MakeListResponse(const std::string& tenant) const;
  // Lists the upload files of one tenant, or of all tenants if `tenant` is empty.
  std::vector<Volume::Entry> List(const std::string& tenant) const;
  static std::string PathOf(const std::string& tenant, const std::string& sha256);

 private:
  absl::Status Complete(const std::string& tenant, const v1::UploadInputRequest& chunk);
  absl::StatusOr<std::shared_ptr<v1::Input>> Load(const std::string& path, uint64_t size,
                                                  const std::string& sha256, bool is_file,
                                                  std::string& bytes);

  Volume& volume_;
  // Parsed uploads.
  LruCache cache_{/*capacity_bytes=*/size_t{512} << 20, /*max_entries=*/64};
  // Parsing needs twice an input's size in memory, so large inputs are parsed one at a time.
  absl::Mutex parse_mutex_;
};

}  // namespace lithogen::server
