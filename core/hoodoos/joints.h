#pragma once

#include <array>
#include <vector>

#include "core/hoodoos/setting.h"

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

  Vec3 core;  // At height zero.
  std::array<Side, kSides> sides;
  float scale = 1;  // Its size, beside that of a block that no mask has split.
};

// The blocks that cover the scene. With natural joints, one has its core in the middle.
std::vector<Block> LayOutBlocks(const Setting& setting);

}  // namespace lithogen::hoodoos
