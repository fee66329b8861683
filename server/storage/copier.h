#pragma once

#include <atomic>

#include "server/store/volume.h"

namespace lithogen::server {

// Copies files between two volumes. It skips those that are there already, so an interrupted copy
// can be run again. A file whose name is its checksum is verified.
class Copier {
 public:
  Copier(Volume& from, Volume& to) : from_(from), to_(to) {}

  // Copies the files under `prefix`. One that is damaged is logged, and left out.
  absl::Status CopyAll(const std::string& prefix);

  uint64_t files() const { return files_; }
  uint64_t bytes() const { return bytes_; }
  uint64_t damaged() const { return damaged_; }

 private:
  absl::Status Copy(const std::string& name);

  Volume &from_, &to_;
  std::atomic<uint64_t> files_ = 0, bytes_ = 0, damaged_ = 0;
};

}  // namespace lithogen::server
