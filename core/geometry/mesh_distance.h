#pragma once

#include "core/geometry/mesh.h"
#include "core/geometry/sparse_sdf.h"

namespace lithogen {

// The distance from a field's voxels to a mesh, up to `reach` voxels. The mesh may be open.
// Both must outlive it.
class MeshDistance {
 public:
  MeshDistance(const Mesh& mesh, const SparseSdf& field, float reach, const Context& context);

  // Sets the unsigned distances of the block at `corner`, in voxels, and the nearest triangles.
  // Returns false, and sets nothing, if no triangle is near.
  bool Write(Int3 corner, SparseSdf::Values& distances, SparseSdf::Labels& triangles) const;

 private:
  Box Around(const Triangle& triangle) const;

  const Mesh& mesh_;
  const SparseSdf& field_;
  const float reach_;
  std::vector<std::vector<uint32_t>> by_block_;
};

}  // namespace lithogen
