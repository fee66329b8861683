#pragma once

#include <vector>

#include "core/base/image.h"
#include "core/geometry/ray_caster.h"
#include "core/material/material_set.h"

namespace lithogen {

// Whether each triangle can never be seen: on the floor, with a buried binding, within other rock,
// or deep in a crack. With `hides_sides`, those on the sides of the mesh's box count too.
std::vector<uint8_t> FindHiddenTriangles(const Mesh& mesh, const MaterialSet& surface,
                                         const RayCaster& caster, bool hides_sides,
                                         const Context& context);

// Bakes ambient occlusion with interleaved sampling. Each cell of 2x2 texels casts one ray, and a
// filter over 4x4 cells gathers all sixteen directions.
class AmbientOcclusionBaker {
 public:
  AmbientOcclusionBaker(const Mesh& mesh, const RayCaster& caster, int side);

  // Thread-safe for different texels.
  void Sample(size_t texel, uint32_t chart, uint32_t triangle, Vec3 point);
  Image Finish(const Context& context) const;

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
