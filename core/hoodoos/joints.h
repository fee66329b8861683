#pragma once

#include <array>
#include <vector>

#include "core/geology/joint_sets.h"
#include "core/hoodoos/config.h"

namespace lithogen::hoodoos {

// The rock between four joints. It runs through all beds.
struct Block {
  // Sides 0 and 1 face the main joints, 2 and 3 the cross joints.
  static constexpr int kSides = 4;

  struct Side {
    Vec3 normal;         // Horizontal.
    float distance = 0;  // From the core to the joint.
    float frost = 1;     // How fast ice opens the joint.
    float seepage = 1;   // How fast acid rain works in it.
  };

  float Area() const {
    return (sides[0].distance + sides[1].distance) * (sides[2].distance + sides[3].distance);
  }

  Vec3 core;  // At height zero.
  std::array<Side, kSides> sides;
  uint64_t key = 0;  // For its random numbers. It depends on its place among the joints alone.
  float scale = 1;   // Its size, beside that of a block that no mask has split.
};

JointSets JointSetsOf(const Config& config);

// Closer joints of the same strikes. They split the blocks, but do not part them.
JointSets MinorJointsOf(const Config& config);

// The blocks that cover the scene. With natural joints, one has its core in the middle.
std::vector<Block> LayOutBlocks(const Config& config);

}  // namespace lithogen::hoodoos
