#pragma once

#include <functional>
#include <span>

#include "core/geometry/mesh.h"

namespace lithogen {

// A texel of a square picture, and the point of a mesh that it shows.
struct TexelOnMesh {
  size_t index;
  uint32_t triangle;
  Vec3 weights;  // Of the corners. Beside the triangle, some are negative.
};

// Rasterises the mesh in UV space, with `bleed` texels of dilation. Each texel goes to the triangle
// that it is least outside of. UVs wrap. `visit` gets a few rows at a time, in an order that keeps
// neighbours together, and is called from many threads.
void RasterizeUvs(const Mesh& mesh, int side, float bleed, const Context& context,
                  const std::function<void(std::span<const TexelOnMesh>)>& visit);

// The area of a triangle's UVs; the whole picture has 1.
float UvArea(const Mesh& mesh, size_t triangle);

}  // namespace lithogen
