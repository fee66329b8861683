#pragma once

#include <absl/status/status.h>

#include <filesystem>
#include <fstream>
#include <map>
#include <vector>

#include "core/schema/checksum.h"
#include "lithogen/v1/job.pb.h"

namespace lithogen::client {

// Writes a job's chunks to a hidden staging folder, and moves the files into place once all of them
// match their checksums. Without a successful Commit it leaves nothing behind.
class Download {
 public:
  explicit Download(std::filesystem::path folder) : folder_(std::move(folder)) {}
  Download(const Download&) = delete;
  Download& operator=(const Download&) = delete;
  ~Download();

  // Creates the folders. Call this first.
  absl::Status Prepare();
  absl::Status Add(const v1::Chunk& chunk);
  absl::Status Commit(const v1::Report& report);

 private:
  struct File {
    std::ofstream stream;
    Checksum checksum;
    uint64_t size = 0;
  };

  absl::Status CloseLatest();

  const std::filesystem::path folder_;
  std::string latest_;
  std::filesystem::path staging_;
  std::vector<std::filesystem::path> created_;  // Innermost first.
  std::map<std::string, File> files_;
};

}  // namespace lithogen::client
