#pragma once

#include <memory>
#include <optional>

#include "core/base/context.h"
#include "core/geometry/mesh.h"

struct RTCSceneTy;

namespace lithogen {

// Casts rays at a mesh, which must outlive it. Thread-safe.
class RayCaster {
 public:
  struct Hit {
    uint32_t triangle = 0;
    float distance = 0;
    Vec3 weights;  // Of the triangle's three corners.
  };

  RayCaster(const Mesh& mesh, const Context& context);

  std::optional<Hit> Cast(Vec3 from, Vec3 direction, float reach = kInfinity) const;
  // Quicker than four casts, for rays that are close together.
  std::array<std::optional<Hit>, 4> Cast(Vec3 from, const std::array<Vec3, 4>& directions) const;
  bool IsBlocked(Vec3 from, Vec3 direction, float reach) const;

 private:
  Hit Measure(uint32_t triangle, Vec3 from, Vec3 direction) const;

  const Mesh& mesh_;
  std::unique_ptr<RTCSceneTy, void (*)(RTCSceneTy*)> scene_;
};

}  // namespace lithogen
