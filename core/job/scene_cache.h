#pragma once

#include <absl/synchronization/mutex.h>

#include <list>

#include "core/job/plan.h"

namespace lithogen {

// The scenes of the latest jobs, for requests that differ only in their outputs or output options.
// A scene serves one job at a time. Thread-safe.
class SceneCache {
 public:
  // A scene may refer to the plan that it was grown from.
  struct Grown {
    Plan plan;
    Scene scene;
    std::string key;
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
