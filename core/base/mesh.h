#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "core/base/vec.h"

namespace lithogen {

// Counter-clockwise from outside.
using Triangle = std::array<uint32_t, 3>;

// A place in a texture; v runs down.
using Uv = std::array<float, 2>;

// Triangles that share their vertices, in metres. Normals are derived when the mesh is written.
struct Mesh {
  std::vector<Vec3> positions;
  std::vector<Vec3> colors;     // Linear RGB, one for each position.
  std::vector<uint32_t> coats;  // None, or for each position the index of a Coat of its surface.
  std::vector<Triangle> triangles;
  std::vector<Uv> uvs;  // None, or three for each triangle. Append and Compact do not keep them.
  std::vector<std::array<uint32_t, 2>> lines;  // Only previews have these.
  float crease_degrees = 180;                  // Faces that meet at more than this shade apart.

  // The normal of a triangle times twice its area.
  Vec3 AreaNormal(const Triangle& t) const {
    return Cross(positions[t[1]] - positions[t[0]], positions[t[2]] - positions[t[0]]);
  }
};

}  // namespace lithogen
