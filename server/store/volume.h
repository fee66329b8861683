#pragma once

#include <absl/status/statusor.h>
#include <absl/time/time.h>

#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace lithogen::server {

// Files by name, such as "artifacts/ab12". Names come from the server, never from a request.
// A failed write is RESOURCE_EXHAUSTED. Thread-safe.
class Volume {
 public:
  struct Entry {
    std::string name;
    uint64_t size = 0;
    absl::Time changed;
  };

  virtual ~Volume() = default;

  // A reader sees the whole file, or what was there before. A failure leaves `bytes` as they are.
  virtual absl::Status Write(const std::string& name, std::string&& bytes) = 0;
  // Returns when the file, if there is one, would outlast a power cut.
  virtual absl::Status Flush(const std::string& name) = 0;
  // Creates the file if need be. `offset` is at most its size.
  virtual absl::Status WriteAt(const std::string& name, uint64_t offset,
                               const std::string& bytes) = 0;
  // Fewer bytes at the end of the file. NOT_FOUND if there is none.
  virtual absl::StatusOr<std::string> Read(const std::string& name, uint64_t offset,
                                           size_t count) const = 0;
  virtual std::optional<Entry> Stat(const std::string& name) const = 0;
  // The files in `folder` and below.
  virtual std::vector<Entry> List(const std::string& folder) const = 0;
  virtual void Touch(const std::string& name) = 0;
  virtual void Remove(const std::string& name) = 0;  // A file, or an empty folder.
};

// Where a folder volume keeps a file until it is whole.
inline constexpr const char* kUnfinishedFolder = "unfinished";

std::unique_ptr<Volume> MakeMemoryVolume();
// Several processes may share `folder`.
std::unique_ptr<Volume> MakeFolderVolume(const std::string& folder);

}  // namespace lithogen::server
