#include "core/job/file_queue.h"

namespace lithogen {

void FileQueue::Set(size_t group, std::vector<OutputFile> files) {
  constexpr size_t kMinBytes = size_t{1} << 20;  // Fewer are not worth storing ahead of the rest.
  const std::scoped_lock lock(mutex_);
  groups_[group] = std::move(files);
  for (; next_group_ < groups_.size() && groups_[next_group_]; ++next_group_) {
    for (OutputFile& file : *groups_[next_group_]) {
      waiting_bytes_ += file.bytes.size();
      ready_.push_back(std::move(file));
    }
  }
  if (next_group_ == groups_.size() || waiting_bytes_ < kMinBytes) return;
  for (waiting_bytes_ = 0; sink_ && offered_ < ready_.size(); ++offered_) {
    if (!sink_(ready_[offered_])) sink_ = nullptr;
  }
}

}  // namespace lithogen
