#pragma once

#include <vector>

#include "core/base/context.h"
#include "core/geometry/mesh.h"

namespace lithogen {

// A glTF tangent: the direction of u, and the sign that makes cross(normal, tangent) point up in
// the texture.
struct Tangent {
  Vec3 direction;
  float sign = 1;
};

// The vertex buffer of a mesh: its vertices, split along creases and UV seams so that each has one
// normal and one UV.
struct Shading {
  std::vector<uint32_t> sources;  // The mesh's vertex behind each split one.
  std::vector<Vec3> normals;      // One for each split vertex.
  std::vector<Uv> uvs;            // Likewise, if the mesh has them.
  std::vector<Tangent> tangents;  // Likewise, if it has a normal map.
  std::vector<Triangle> split;    // Empty if no vertex is split.

  // Over the split vertices.
  const std::vector<Triangle>& TrianglesOf(const Mesh& mesh) const {
    return split.empty() ? mesh.triangles : split;
  }
};

Shading SplitCreases(const Mesh& mesh, const Context& context);

}  // namespace lithogen
