#pragma once

#include <vector>

#include "core/base/picture.h"
#include "core/geometry/ray_caster.h"
#include "core/material/surface.h"

namespace lithogen {

// Whether each triangle is out of all sight: on the floor, in a buried coat, within other rock, or
// deep in a crack.
std::vector<uint8_t> FindBuried(const Mesh& mesh, const Surface& surface, const RayCaster& caster,
                                const Context& context);

// The share of the sky that reaches each texel. A texel sends one ray, and every square of four by
// four sends them all ways.
class OcclusionMap {
 public:
  OcclusionMap(const Mesh& mesh, const RayCaster& caster, int side);

  // Thread-safe for different texels.
  void Sample(size_t texel, uint32_t triangle, Vec3 point);
  Picture Finish(const Context& context) const;

 private:
  enum State : uint8_t { kUnused, kShut, kOpen };

  const Mesh& mesh_;
  const RayCaster& caster_;
  const int side_;
  const float size_;
  std::vector<State> states_;
};

}  // namespace lithogen
