#pragma once

#include "core/geometry/sparse_sdf.h"
#include "core/hoodoos/outline.h"
#include "core/hoodoos/walls.h"

namespace lithogen::hoodoos {

// All lengths here are in voxels, counted from the SDF's first, unless another unit is given.

// In joint spacings.
inline constexpr float kFillet = 0.02F;      // Where two blocks, or a block and the ground, meet.
inline constexpr float kMeanRelief = 0.03F;  // The outline is that of the faces' mean depth.

// A value for each voxel of a vertical line in one of the SDF's blocks.
using VoxelColumn = std::array<float, SparseSdf::kSide>;

struct Solid {
  Vec3 core;
  float top = 0;
  std::array<Vec3, Block::kSides> normals;
  Outline outline;  // For each voxel of height, from -pad.
  const Walls* walls;
};

// A place on the plan.
struct PlanSample {
  float ground = 0, cosine = 1;  // The cosine is that of the ground's slope.
  float terrain = 0;
  float groove = 0;
  float to_joint = 0;  // The distance to the nearest minor joint.
  float beyond = 0;    // Where rock may stand.
  // A user's mesh has ground only under itself and its debris.
  float off_ground = -kInfinity;
};

// What all the solids of one SDF share.
struct PrismScale {
  float voxel;   // In metres.
  float lowest;  // The height of the first voxel, in metres.
  float spacing, corner_radius, ruggedness;
  int pad;  // The outlines start this far under the first voxel.
  Vec3 dip;
};

// Joins a prism of eight sides, which move in and out from level to level, to the SDF block that
// starts at `corner`. `sites` and `rock` have an entry for each of its columns.
void AddPrism(const Solid& solid, const PrismScale& scale, Int3 corner, const PlanSample* sites,
              VoxelColumn* rock);

}  // namespace lithogen::hoodoos
