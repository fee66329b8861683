#pragma once

#include <absl/synchronization/mutex.h>

#include <functional>

#include "absl/status/statusor.h"
#include "core/base/lru_cache.h"
#include "lithogen/v1/input.pb.h"
#include "server/store/partial_upload.h"

namespace lithogen::server {

// Stores each tenant's uploads, both complete and partial. Thread-safe.
class InputStore {
 public:
  static constexpr const char* kFolder = "inputs/";
  // Returns an error if the tenant may not store this many more bytes.
  using QuotaCheck = std::function<absl::Status(uint64_t bytes)>;

  // `cache_bytes` is the memory for parsed uploads.
  InputStore(Volume& volume, size_t cache_bytes)
      : volume_(volume), cache_(cache_bytes, /*max_entries=*/64) {}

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
  absl::StatusOr<std::shared_ptr<const v1::Input>> Find(const std::string& tenant,
                                                        const std::string& sha256);

  // Removes a complete or partial upload. Returns whether there was one.
  absl::StatusOr<bool> Remove(const std::string& tenant, const std::string& sha256);
  // Removes one of the entries that List returns.
  absl::Status Remove(const Volume::Entry& upload);
  // These two drop parsed uploads from memory.
  void ForgetUnusedSince(absl::Time time) { cache_.EvictUnusedSince(time); }
  void Forget(const std::string& tenant, const std::string& sha256);

  absl::StatusOr<v1::ListInputsResponse> MakeListResponse(const std::string& tenant) const;
  // Lists the uploads of one tenant, or of all tenants if `tenant` is empty. The pieces of a
  // partial upload make one entry.
  absl::StatusOr<std::vector<Volume::Entry>> List(const std::string& tenant) const;
  static std::string PathOf(const std::string& tenant, const std::string& sha256);
  static std::string ChecksumOf(const Volume::Entry& upload);

 private:
  // Stat, which also counts as a use of the upload.
  absl::StatusOr<Volume::Entry> Use(const std::string& path);
  absl::Status Complete(const std::string& path, const v1::UploadInputRequest& chunk,
                        PartialUpload& partial);
  absl::Mutex* ParseMutexFor(uint64_t size);

  Volume& volume_;
  LruCache cache_;
  // Parsing needs twice an input's size in memory, so large inputs are parsed one at a time.
  absl::Mutex parse_mutex_;
};

}  // namespace lithogen::server
