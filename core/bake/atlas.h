#pragma once

#include <span>
#include <vector>

#include "core/geometry/mesh.h"

namespace lithogen {

// Texels between a chart and the middle of the gutter around it.
inline constexpr float kGutter = 1.5F;
// The top rows of an atlas hold square patches of one colour each, this wide.
inline constexpr int kPatchSide = 4;

struct Atlas {
  float texel = 0;                 // Its width on the mesh, in metres.
  std::vector<uint32_t> chart_of;  // For each triangle.
  // Charts that are buried, or smaller than a texel, share the patches, by their brightness.
  std::vector<Vec3> patch_colors;
  std::vector<uint8_t> on_patch;  // For each triangle.
};

// UV unwrapping: packs a coloured mesh into an atlas of `side` texels, at one texel density,
// without overlap.
Atlas Unwrap(Mesh& mesh, std::span<const uint8_t> buried, int side, const Context& context);

}  // namespace lithogen
