#pragma once

#include <optional>

#include "core/geometry/ray_caster.h"

namespace lithogen {

// Finds the points of a full mesh that the points of a lighter one stand for. It remembers the
// last, so it is quickest along a row of neighbours.
class Probe {
 public:
  Probe(const Mesh& mesh, const RayCaster& caster) : mesh_(mesh), caster_(caster) {}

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
