#pragma once

#include "core/material/material_sampler.h"
#include "core/sample/surface.h"

namespace lithogen {

// A mesh holds the part of a material's height that a filter of this many spacings leaves.
inline constexpr float kReliefFootprint = 0.8F;

// Displacement mapping: returns each vertex's offset along its normal by its materials' height.
// Only the vertices of the `active` triangles move, or all if that is empty. The materials lie in
// a frame whose origin is at `origin`.
std::vector<Vec3> ReliefOffsets(const Surface& surface, const std::vector<uint8_t>& active,
                                const MaterialSet& materials, Vec3 origin, const Context& context);

}  // namespace lithogen
