#pragma once

#include <span>
#include <vector>

#include "core/geometry/mesh.h"

namespace lithogen {

// A UV chart (island): connected triangles with similar normals, which do not overlap in a planar
// projection.
struct Chart {
  std::vector<uint32_t> triangles;
  Vec3 right, down;  // From the scene to the chart, which keeps its area. It is wider than tall.
  Box box;           // In the chart, as x and y, in metres.
  float area = 0;
  bool buried = false;

  Vec3 Flatten(Vec3 p) const { return {Dot(p, right), Dot(p, down), 0}; }
};

// Cuts the mesh into charts. None mixes `buried` triangles with others. `texel` is about the width
// that a texel will have, in metres, and `side` the texels across the atlas.
std::vector<Chart> CutCharts(const Mesh& mesh, std::span<const uint8_t> buried, float texel,
                             int side, const Context& context);

}  // namespace lithogen
