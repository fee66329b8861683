#pragma once

#include <functional>
#include <mutex>
#include <optional>
#include <vector>

#include "core/output/file.h"

namespace lithogen {

// Is offered a job's first files, in order, while later ones are still being encoded. It returns
// whether it has taken the file's bytes. After a refusal it is offered no more.
using FileSink = std::function<bool(OutputFile&)>;

// Puts the files of parallel encoders in order. Thread-safe.
class FileQueue {
 public:
  // There are so many `groups`, each a file with its companions. `sink` may be empty.
  FileQueue(size_t groups, FileSink sink) : groups_(groups), sink_(std::move(sink)) {}

  void Set(size_t group, std::vector<OutputFile> files);
  // Every file, with those that the sink has taken. Call it when every group is set.
  std::vector<OutputFile> Finish() && { return std::move(ready_); }

 private:
  std::mutex mutex_;
  std::vector<std::optional<std::vector<OutputFile>>> groups_;
  FileSink sink_;
  std::vector<OutputFile> ready_;  // The files of the groups before `next_group_`.
  size_t next_group_ = 0, offered_ = 0, waiting_bytes_ = 0;
};

}  // namespace lithogen
