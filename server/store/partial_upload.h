#pragma once

#include "server/store/volume.h"

namespace lithogen::server {

// The bytes of an upload that have arrived so far. An object store cannot append to a file, so they
// are kept in pieces: PATH.part starts at offset 0, and PATH.part.N at offset N.
class PartialUpload {
 public:
  static constexpr std::string_view kSuffix = ".part";

  // `path` is the name of the complete upload.
  static absl::StatusOr<PartialUpload> Open(Volume& volume, const std::string& path);

  uint64_t size() const { return size_; }
  absl::Status Append(const std::string& data);
  absl::StatusOr<std::string> ReadAll() const;
  absl::Status Remove();

 private:
  struct Piece {
    uint64_t offset, size;
  };

  PartialUpload(Volume& volume, std::string first) : volume_(&volume), first_(std::move(first)) {}
  std::string NameOf(uint64_t offset) const;

  Volume* volume_;
  std::string first_;          // The name of the first piece.
  std::vector<Piece> pieces_;  // Those that follow on from offset 0 without a gap.
  uint64_t size_ = 0;
};

}  // namespace lithogen::server
