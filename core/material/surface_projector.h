#pragma once

#include <optional>

#include "core/geometry/ray_caster.h"

namespace lithogen {

// Projects points of a low-poly mesh onto its high-poly source, along their normals. It tries the
// last triangle first, so it is fastest on neighbouring points.
class SurfaceProjector {
 public:
  SurfaceProjector(const Mesh& mesh, const RayCaster& caster) : mesh_(mesh), caster_(caster) {}

  // The surface within `reach` over or under `p` that faces along `normal`.
  std::optional<RayCaster::Hit> Find(Vec3 p, Vec3 normal, float reach);
  // Call it where the next point is not beside the last.
  void Forget() { triangle_.reset(); }

 private:
  std::optional<RayCaster::Hit> Again(Vec3 p, Vec3 normal, float reach) const;

  const Mesh& mesh_;
  const RayCaster& caster_;
  std::optional<uint32_t> triangle_;
  float sense_ = 1;  // 1 if the last point lay within the rock.
};

}  // namespace lithogen
