#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "core/base/material_blend.h"
#include "core/base/vec.h"

namespace lithogen {

// Counter-clockwise from outside.
using Triangle = std::array<uint32_t, 3>;

// Texture coordinates; v runs down.
using Uv = std::array<float, 2>;

// An indexed triangle mesh, in metres. Normals are derived when the mesh is written.
struct Mesh {
  std::vector<Vec3> positions;
  std::vector<Vec3> colors;        // Linear RGB, one for each position.
  std::vector<uint32_t> bindings;  // Empty, or for each vertex an index into MaterialSet::bindings.
  std::vector<Triangle> triangles;
  std::vector<Uv> uvs;  // None, or three for each triangle. Append and Compact do not keep them.
  std::vector<std::array<uint32_t, 2>> lines;  // Only previews have these.
  // Only a mesh for ray casting has these two: each vertex's layers, and its place before
  // displacement, where its materials are looked up. Compact does not keep them.
  std::vector<MaterialBlend> blends;
  std::vector<Vec3> rest_positions;
  float crease_degrees = 180;  // Edges sharper than this get split normals.

  // The normal of a triangle times twice its area.
  Vec3 AreaNormal(const Triangle& t) const {
    return Cross(positions[t[1]] - positions[t[0]], positions[t[2]] - positions[t[0]]);
  }
};

}  // namespace lithogen
