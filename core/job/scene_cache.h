#pragma once

#include <absl/synchronization/mutex.h>

#include "core/base/lru_cache.h"
#include "core/job/plan.h"

namespace lithogen {

// An LRU cache of simulated scenes, for requests that differ only in their colours, look, voxel
// size, outputs or output options. A scene serves one job at a time. Thread-safe.
class SceneCache {
 public:
  struct Entry {
    Plan plan;  // That of the first job. The other members may point into it.
    std::string key;
    SceneBuilder<google::protobuf::Message> build_scene = nullptr;
    std::string plain_key = {};  // The parameters that `plain` was built with.
    Scene plain = Scene();       // Before its look and its sampling.
    std::string scene_key = {};  // Those, the look and the sampling that `scene` was built with.
    Scene scene = Scene();
    View default_view = {};  // A job may change the scene's.
    size_t bytes = 0;        // An estimate, with the uploads that `plan` holds.
  };

  explicit SceneCache(double max_bytes)
      : max_bytes_(static_cast<size_t>(max_bytes)), cache_(max_bytes_, SIZE_MAX) {}

  // Takes a scene of this tenant out of the cache, or else simulates a new one.
  absl::StatusOr<std::shared_ptr<Entry>> Acquire(const std::string& tenant, const Plan& plan,
                                                 Context& context);
  // Puts it back, unless it alone is over the capacity.
  void Release(const std::shared_ptr<Entry>& entry);
  // Drops the tenant's scenes that hold the upload with this SHA-256.
  void ForgetInput(const std::string& tenant, const std::string& sha256);
  void ShrinkTo(double max_bytes) {
    cache_.ShrinkTo(static_cast<size_t>(std::max(max_bytes, 0.0)));
  }

 private:
  const size_t max_bytes_;
  LruCache cache_;
};

}  // namespace lithogen
