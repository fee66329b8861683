#pragma once

#include <cstdint>

#include "core/geology/joint_sets.h"

// A cliff breaks into upright blocks. Each has a level top, and stands back by its own amount.
// After Paris and others, "Modeling Rocky Scenery using Implicit Blocks", 2020.
//
// Both functions give the change of height, never positive, where the cliff has the gradient
// `slope`. The joints are `blur` metres wide.
namespace lithogen {

// The blocks lie between two sets of joints, which open into slots.
float BlockOffset(Vec3 p, Vec3 slope, const JointSets& joints, float blur);

// The blocks are the polygonal columns of a cooled flow, `width` metres across.
float ColumnOffset(Vec3 p, Vec3 slope, float width, float blur, uint32_t seed);

}  // namespace lithogen
