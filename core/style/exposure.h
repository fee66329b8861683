#pragma once

#include "core/geometry/mesh.h"
#include "core/geometry/point_grid.h"

namespace lithogen {

// Where rain reaches a surface, and where it then runs. Thread-safe.
class Exposure {
 public:
  // Both are from 0 to 1.
  struct Sample {
    float runoff = 0;
    float shelter = 0;  // The share of the rain that rock keeps off.
  };

  Exposure(const Mesh& mesh, const Context& context);

  // For a point on or near the mesh. Far from it, that of open, level ground.
  Sample At(Vec3 p, Vec3 normal) const;
  // Between the mesh's vertices, in metres.
  float spacing() const { return spacing_; }

 private:
  const float spacing_;
  const std::vector<Vec3> normals_;
  std::vector<Sample> samples_;
  PointGrid grid_;
};

}  // namespace lithogen
