#pragma once

#include <memory>
#include <optional>

#include "core/base/context.h"
#include "core/geometry/instance.h"
#include "core/geometry/mesh.h"

struct RTCSceneTy;

namespace lithogen {

// Casts rays at meshes, through an Embree bounding volume hierarchy (BVH). The meshes and instances
// must outlive it. Thread-safe.
class RayCaster {
 public:
  struct Hit {
    uint32_t triangle = 0;
    float distance = 0;
    Vec3 weights;  // Barycentric coordinates.
    uint32_t mesh = 0;
    const Instance* instance = nullptr;  // If there is one, `mesh` is its prototype.
  };

  // A tree by the surface area heuristic (SAH) takes four times as long to build as one by Morton
  // codes, and halves the time of a ray.
  enum class Tree { kMorton, kSah };

  RayCaster(const Mesh& mesh, const Context& context)
      : RayCaster({&mesh}, {}, {}, Tree::kMorton, context) {}
  // The prototypes appear only as their instances.
  RayCaster(std::vector<const Mesh*> meshes, std::vector<const Mesh*> prototypes,
            std::span<const Instance> instances, Tree tree, const Context& context);

  std::optional<Hit> Cast(Vec3 from, Vec3 direction, float reach = kInfinity) const;
  // A ray packet, which is faster than four casts if the rays are coherent.
  std::array<std::optional<Hit>, 4> Cast(Vec3 from, const std::array<Vec3, 4>& directions) const;
  bool IsBlocked(Vec3 from, Vec3 direction, float reach) const;

 private:
  Hit Measure(uint32_t geometry, uint32_t instance, uint32_t triangle, Vec3 from,
              Vec3 direction) const;

  const std::vector<const Mesh*> meshes_, prototypes_;
  const std::span<const Instance> instances_;
  std::unique_ptr<RTCSceneTy, void (*)(RTCSceneTy*)> scene_;
};

}  // namespace lithogen
