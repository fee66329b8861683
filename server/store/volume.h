#pragma once

#include <absl/status/statusor.h>
#include <absl/time/time.h>

#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace lithogen::server {

// Stores files by name, such as "artifacts/ab12". Names are chosen by the server, and never taken
// from a request. NOT_FOUND means that the store has answered, and has no such file. A store that
// is full returns RESOURCE_EXHAUSTED, and one that cannot be reached UNAVAILABLE. Any call may
// block for seconds. Thread-safe.
class Volume {
 public:
  struct Entry {
    std::string name;
    uint64_t size = 0;
    absl::Time changed;  // By the store's clock, and perhaps in whole seconds.
  };
  struct File {
    Entry entry;
    std::string bytes;
  };

  virtual ~Volume() = default;

  // Writes atomically: a reader sees either the whole new file or the previous one. On failure,
  // `bytes` is left unchanged.
  virtual absl::Status Write(const std::string& name, std::string&& bytes) = 0;
  // Returns once the file, if it exists, would survive a power cut (fsync).
  virtual absl::Status Flush(const std::string& name) = 0;
  // Returns fewer than `count` bytes at the end of the file. `count` must not be 0.
  virtual absl::StatusOr<std::string> Read(const std::string& name, uint64_t offset,
                                           size_t count) = 0;
  virtual absl::StatusOr<File> ReadAll(const std::string& name) = 0;
  virtual absl::StatusOr<Entry> Stat(const std::string& name) = 0;
  // Lists the files whose names start with `prefix`, at any depth.
  virtual absl::StatusOr<std::vector<Entry>> List(const std::string& prefix) = 0;
  // Sets the file's time to now, as a best effort. An object store must copy the file to do so, and
  // therefore skips one that has changed within `slack`.
  virtual void Touch(const Entry& entry, absl::Duration slack) = 0;
  // Removes a file or an empty folder. A missing one is no error.
  virtual absl::Status Remove(const std::string& name) = 0;

  // The room that is left, if the store knows it.
  virtual std::optional<uint64_t> FreeBytes() { return std::nullopt; }
  // A URL from which anyone can read the file for some minutes, if the store can give one. It does
  // not block.
  virtual std::optional<std::string> SignedUrl(const std::string& /*name*/,
                                               const std::string& /*media_type*/,
                                               const std::string& /*download_name*/) {
    return std::nullopt;
  }

  absl::StatusOr<bool> Contains(const std::string& name);
  absl::Status RemoveAll(const std::vector<Entry>& entries);
};

// For a name of the form FOLDER/TENANT/...
std::string TenantOf(const Volume::Entry& entry);
uint64_t TotalSize(const std::vector<Volume::Entry>& entries);

// The subfolder in which a folder volume writes a file before renaming it into place.
inline constexpr const char* kUnfinishedFolder = "unfinished/";
// While this file exists, files that are older than it are kept, though no record lists them.
inline constexpr const char* kOrphansMarker = "orphans.hold";
// The subfolders in which the server deletes files.
inline constexpr const char* kOwnFolders[] = {"artifacts/", "inputs/",        "crashes/",
                                              "records/",   "tiles/",         "worlds/",
                                              "used/",      kUnfinishedFolder};

std::unique_ptr<Volume> MakeMemoryVolume();
// Several processes may share `folder`.
std::unique_ptr<Volume> MakeFolderVolume(const std::string& folder);

}  // namespace lithogen::server
