#pragma once

#include <absl/container/flat_hash_set.h>

#include <functional>

#include "server/store/records.pb.h"
#include "server/store/volume.h"

namespace lithogen::server {

// Finished files, named by their SHA-256. Thread-safe.
class ArtifactStore {
 public:
  static constexpr size_t kBlockBytes = size_t{1} << 20;
  using Checksums = absl::flat_hash_set<std::string>;

  explicit ArtifactStore(Volume& volume) : volume_(volume) {}

  static records::File Describe(const std::string& name, const std::string& bytes,
                                const std::string& sha256);
  // As the volume's Write and Flush.
  absl::Status Put(const records::File& file, std::string&& bytes);
  absl::Status Flush(const records::File& file);
  bool Holds(const records::File& file) const;

  // The bytes from `offset`, which lies in the file, to the end of its block. A damaged file is
  // DATA_LOSS, and is removed.
  absl::StatusOr<std::string> Read(const records::File& file, uint64_t offset);

  // Removes every file but those that `wanted` names. A file written meanwhile stays.
  void Sweep(const std::function<absl::StatusOr<Checksums>()>& wanted);

 private:
  Volume& volume_;
};

}  // namespace lithogen::server
