#pragma once

#include "core/world/ground_painter.h"

namespace lithogen::world {

// The tangent along a ground tile's u, which runs east.
inline Vec3 TangentOf(Vec3 normal) { return Normalize({normal.y, -normal.x, 0}); }

// Bakes the maps of the ground over a `square`. The centres of the outermost texels lie on its
// edges, so that neighbouring tiles agree there. The normal map is relative to the `normals` of
// `mesh`, whose positions are measured from the square's north-west corner.
TextureSet BakeGroundMaps(const Models& models, const Box& square, const Mesh& mesh,
                          std::span<const Vec3> normals, const Context& context);

}  // namespace lithogen::world
