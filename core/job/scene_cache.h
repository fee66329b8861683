#pragma once

#include <absl/synchronization/mutex.h>

#include <list>

#include "core/job/plan.h"

namespace lithogen {

// The scenes of the latest jobs, for requests that differ only in their colours, outputs or output
// options. A scene serves one job at a time. Thread-safe.
class SceneCache {
 public:
  struct Grown {
    Plan plan;  // The first, which the rest may refer to.
    std::string key;
    Painter<google::protobuf::Message> paint = nullptr;
    std::string painted_as = {};  // The parameters of the scene.
    Scene scene = {};
    double bytes = 0;  // An estimate.
  };

  explicit SceneCache(double most_bytes) : most_bytes_(most_bytes) {}

  // A scene that `owner` has left here, or else a new one.
  absl::StatusOr<std::unique_ptr<Grown>> Take(const std::string& owner, const Plan& plan,
                                              Context& context);
  void Leave(std::unique_ptr<Grown> grown);
  // Frees those that were left longest ago.
  void ShrinkTo(double most_bytes);

 private:
  std::unique_ptr<Grown> Find(const std::string& key);

  const double most_bytes_;
  absl::Mutex mutex_;
  std::list<std::unique_ptr<Grown>> kept_ ABSL_GUARDED_BY(mutex_);  // The latest first.
};

}  // namespace lithogen
