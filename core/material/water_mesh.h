#pragma once

#include <span>

#include "core/geometry/mesh.h"

namespace lithogen {

// A triangle on which water stands up to `level`.
struct SubmergedTriangle {
  uint32_t triangle;
  float level;
};

// The water on those triangles of `rock`, as closed bodies with level tops. Their rims and bottoms
// lie within the rock, so a shore is as smooth as the rock is.
Mesh BuildWaterMesh(const Mesh& rock, std::span<const SubmergedTriangle> submerged,
                    const Context& context);

}  // namespace lithogen
