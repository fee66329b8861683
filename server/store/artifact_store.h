#pragma once

#include <absl/container/flat_hash_set.h>

#include "server/store/records.pb.h"
#include "server/store/volume.h"

namespace lithogen::server {

// A content-addressed store of the files that jobs produce: each is named by its SHA-256.
// Thread-safe.
class ArtifactStore {
 public:
  static constexpr size_t kBlockBytes = size_t{1} << 20;
  static constexpr const char* kFolder = "artifacts/";
  using Checksums = absl::flat_hash_set<std::string>;

  explicit ArtifactStore(Volume& volume) : volume_(volume) {}

  static std::string PathOf(const std::string& sha256) { return kFolder + sha256; }
  static std::string PathOf(const records::File& file) { return PathOf(file.artifact().sha256()); }
  // Builds the file's record, with a hash of each block.
  static records::File MakeRecord(const std::string& name, const std::string& bytes,
                                  const std::string& sha256);
  // These two have the contracts of Volume::Write and Volume::Flush.
  absl::Status Put(const records::File& file, std::string&& bytes);
  absl::Status Flush(const records::File& file);
  absl::StatusOr<bool> Contains(const records::File& file) const;

  // Reads from `offset`, which must lie within the file, to the end of that block. If the file is
  // damaged, it is removed and the result is DATA_LOSS.
  absl::StatusOr<std::string> Read(const records::File& file, uint64_t offset);

 private:
  Volume& volume_;
};

}  // namespace lithogen::server
