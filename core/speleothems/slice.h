#pragma once

#include <cstdint>

namespace lithogen::speleothems {

// A level cut through a formation, in metres.
struct Slice {
  const float* radii;  // Around the ring before it, and then around the ring after it.
  int sides;
  float between;  // From 0 at the one ring to 1 at the other.
  float x, z;     // Of the block's first voxel, from the axis.
  float reach;    // Nothing further from the axis changes.
  float past_root, past_end;
  float shoulder, dive;
  float cup, cup_radius;
  float voxel;
  float fillet, band;  // In voxels. See BlendingBand.
  uint32_t label;
};

// Joins the slice smoothly to one level of a block. The pointers are to that level's first voxel.
void FuseSlice(const Slice& slice, float* values, uint32_t* labels);

}  // namespace lithogen::speleothems
