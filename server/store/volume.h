#pragma once

#include <absl/status/statusor.h>
#include <absl/time/time.h>

#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace lithogen::server {

// Stores files by name, such as "artifacts/ab12". Names are chosen by the server, and never taken
// from a request. A failed write returns RESOURCE_EXHAUSTED. Thread-safe.
class Volume {
 public:
  struct Entry {
    std::string name;
    uint64_t size = 0;
    absl::Time changed;
  };

  virtual ~Volume() = default;

  // Writes atomically: a reader sees either the whole new file or the previous one. On failure,
  // `bytes` is left unchanged.
  virtual absl::Status Write(const std::string& name, std::string&& bytes) = 0;
  // Returns once the file, if it exists, would survive a power cut (fsync).
  virtual absl::Status Flush(const std::string& name) = 0;
  // Creates the file if it is missing. `offset` must not exceed the file's size.
  virtual absl::Status WriteAt(const std::string& name, uint64_t offset,
                               const std::string& bytes) = 0;
  // Returns fewer than `count` bytes at the end of the file, and NOT_FOUND if there is no such
  // file.
  virtual absl::StatusOr<std::string> Read(const std::string& name, uint64_t offset,
                                           size_t count) const = 0;
  virtual std::optional<Entry> Stat(const std::string& name) const = 0;
  // Lists the files in `folder`, recursively.
  virtual std::vector<Entry> List(const std::string& folder) const = 0;
  virtual void Touch(const std::string& name) = 0;
  virtual void Remove(const std::string& name) = 0;  // Removes a file or an empty folder.
};

// The subfolder in which a folder volume writes a file before renaming it into place.
inline constexpr const char* kUnfinishedFolder = "unfinished";

std::unique_ptr<Volume> MakeMemoryVolume();
// Several processes may share `folder`.
std::unique_ptr<Volume> MakeFolderVolume(const std::string& folder);

}  // namespace lithogen::server
