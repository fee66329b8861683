#pragma once

#include "core/hoodoos/hoodoo.h"

namespace lithogen::hoodoos {

// A block's cross-section at each of a run of heights, with the slabs and corners that frost has
// broken from each course of it. Lengths are in voxels.
struct Outline {
  using ByHeight = std::vector<float>;

  // From `lowest`, one voxel apart.
  Outline(const Hoodoo& hoodoo, const Stratigraphy& strata, float lowest, float voxel, int count,
          const Config& config, const Random& random);

  // For each side: its distance from the core, and how much that grows along it.
  std::array<ByHeight, Block::kSides> reach, skew;
  // Corner m + 2c lies between sides m and 2 + c. It is cut off this deep.
  std::array<ByHeight, 4> bevel;
  // Half the width to which frost has opened the minor joints. It is negative where they are shut.
  ByHeight slot;
  // From 0 to 1: how deeply those joints groove the faces.
  ByHeight grooving;
  // From 0 to 1: the relief of a thin neck is shallower, or it would cut through.
  ByHeight stoutness;
};

}  // namespace lithogen::hoodoos
