#pragma once

#include <absl/synchronization/mutex.h>

#include <functional>
#include <map>

#include "lithogen/v1/input.pb.h"
#include "server/store/volume.h"

namespace lithogen::server {

// The uploads that were parsed lately. Callers that want the same one share one parse, and one
// copy. Thread-safe.
class InputCache {
 public:
  using Parsed = std::shared_ptr<const v1::Input>;

  // `parse` may give null, which is not kept.
  Parsed Get(const Volume::Entry& file, const std::function<Parsed()>& parse);
  // Lets go of those that were last used before `time`.
  void Expire(absl::Time time);

 private:
  struct Slot {
    absl::Mutex parsing;
    Parsed input ABSL_GUARDED_BY(parsing);
  };
  struct Entry {
    std::shared_ptr<Slot> slot = std::make_shared<Slot>();
    uint64_t bytes = 0;
    absl::Time used;
  };

  std::shared_ptr<Slot> SlotFor(const Volume::Entry& file);

  absl::Mutex mutex_;
  std::map<std::string, Entry> entries_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace lithogen::server
