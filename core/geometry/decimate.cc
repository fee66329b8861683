#include "core/geometry/decimate.h"

#include <meshoptimizer.h>

namespace lithogen {

void Decimate(Mesh& mesh, size_t triangles, Decimation how, float error) {
  const std::vector<Triangle> before = mesh.triangles;
  uint32_t* out = mesh.triangles[0].data();
  const float* positions = &mesh.positions[0].x;
  const size_t count = 3 * before.size(), vertices = mesh.positions.size();
  const size_t corners =
      how == Decimation::kSloppy
          ? meshopt_simplifySloppy(out, before[0].data(), count, positions, vertices, sizeof(Vec3),
                                   3 * triangles, error)
          : meshopt_simplify(out, before[0].data(), count, positions, vertices, sizeof(Vec3),
                             3 * triangles, error,
                             how == Decimation::kLockingBorder ? meshopt_SimplifyLockBorder : 0);
  mesh.triangles.resize(corners / 3);
}

}  // namespace lithogen
