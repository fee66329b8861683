#pragma once

#include <absl/synchronization/mutex.h>

#include <functional>

#include "lithogen/v1/input.pb.h"
#include "server/store/input_cache.h"

namespace lithogen::server {

// Each tenant's uploads, whole and under way. Thread-safe.
class InputStore {
 public:
  // Says whether the tenant may add this many bytes.
  using Admission = std::function<absl::Status(uint64_t bytes)>;

  explicit InputStore(Volume& volume) : volume_(volume) {}

  // Returns the number of bytes received so far.
  absl::StatusOr<uint64_t> Upload(const std::string& tenant, const v1::UploadInputRequest& chunk,
                                  const Admission& admit);
  // Null unless the upload is whole and undamaged.
  std::shared_ptr<const v1::Input> Find(const std::string& tenant, const std::string& sha256);

  // Removes an upload, whole or not. Returns whether there was one.
  bool Remove(const std::string& tenant, const std::string& sha256);
  // Frees the memory of those that were last used before `time`.
  void Expire(absl::Time time) { cache_.Expire(time); }

  v1::ListInputsResponse Describe(const std::string& tenant) const;
  // Those of one tenant, or of all for "".
  std::vector<Volume::Entry> List(const std::string& tenant) const;
  static std::string PathOf(const std::string& tenant, const std::string& sha256);

 private:
  absl::Status Complete(const std::string& tenant, const v1::UploadInputRequest& chunk);
  absl::StatusOr<std::shared_ptr<v1::Input>> Load(const std::string& path, uint64_t size,
                                                  const std::string& sha256, std::string& bytes);

  Volume& volume_;
  InputCache cache_;
  absl::Mutex loading_;  // An input takes twice its size to parse, so the large ones take turns.
};

}  // namespace lithogen::server
