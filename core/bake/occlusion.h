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

// The share of the sky that reaches each texel. Each cell of two by two texels sends one ray, and
// every square of four by four cells sends them all ways.
class OcclusionMap {
 public:
  OcclusionMap(const Mesh& mesh, const RayCaster& caster, int side);

  // Thread-safe for different texels.
  void Sample(size_t texel, uint32_t chart, uint32_t triangle, Vec3 point);
  Picture Finish(const Context& context) const;

 private:
  const Mesh& mesh_;
  const RayCaster& caster_;
  const int side_;
  const float size_;
  // A texel takes in only the rays of its own chart, which these tell apart. 0 is none.
  std::vector<uint8_t> tags_;
  std::vector<uint8_t> open_;  // For each cell.
};

}  // namespace lithogen
