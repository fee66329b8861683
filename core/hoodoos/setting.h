#pragma once

#include "core/base/random.h"
#include "core/scene/inputs.h"
#include "lithogen/v1/hoodoos.pb.h"

namespace lithogen::hoodoos {

using Parameters = v1::HoodoosParameters;

// The parameters, and what every stage derives from them. Lengths are in metres. The simulation's
// lattices follow the joint spacing, so the voxel size does not change the landform.
struct Setting {
  // Each use of chance has its own stream, so changing one stage leaves the others as they are.
  enum Use { kTerrain, kRain, kJoints, kBeds, kBlocks, kGullies, kFaces, kColors };

  Setting(const Parameters& parameters, uint64_t seed)
      : parameters(parameters),
        seed(seed),
        spacing(parameters.joint_spacing()),
        voxel(parameters.voxel_size()),
        base_depth(parameters.base_depth()),
        box(Box::Standing(parameters.width(), parameters.height(), parameters.depth())) {}

  Random Stream(Use use) const { return Random(seed).Fork(use); }

  // The wear so far of a block that wears at the usual pace. Free hoodoos stand at about 0.6.
  float Wear() const { return parameters.age() * parameters.erosion_rate() * kRounds; }
  // Between the levels at which a block's outline is followed.
  float LevelStep() const { return std::min(spacing / 18, base_depth / 48); }
  // Between the nodes of the terrain and the talus.
  float PlanStep() const {
    return std::min(spacing / 15, std::max(box.Size().x, box.Size().z) / 160);
  }
  // The radius of a block's corners.
  float CornerRadius() const { return spacing * (0.06 + 0.36 * parameters.rounding()); }

  static constexpr double kRounds = 150;  // Of weather, at age 1.

  const Parameters& parameters;
  uint64_t seed;
  float spacing;
  float voxel;
  float base_depth;
  Box box;
  const v1::TerrainInput* terrain = nullptr;  // It replaces the landform.
};

}  // namespace lithogen::hoodoos
