#pragma once

#include "core/base/random.h"
#include "core/scene/plot.h"
#include "lithogen/v1/hoodoos.pb.h"

namespace lithogen::hoodoos {

using Parameters = v1::HoodoosParameters;

// The parameters, and what every stage derives from them. Lengths are in metres. The simulation's
// lattices follow the joint spacing, so the voxel size does not change the landform.
struct Setting {
  // Each use of chance has its own stream, so changing one stage leaves the others as they are.
  enum Use {
    kTerrain,
    kRain,
    kJoints,
    kBeds,
    kBlocks,
    kGullies,
    kFaces,
    kColors,
    kValleys,
    kBoulders
  };

  Setting(const Parameters& parameters, uint64_t seed, const Inputs& inputs = {})
      : parameters(parameters),
        seed(seed),
        spacing(parameters.joint_spacing()),
        voxel(parameters.voxel_size()),
        base_depth(parameters.base_depth()),
        plot(inputs, SizeOf(parameters), voxel),
        box(plot.box()) {}

  static Vec3 SizeOf(const Parameters& p) {
    return Box::Standing(p.width(), p.height(), p.depth()).Size();
  }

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
  float CornerRadius() const { return spacing * (0.02 + 0.4 * parameters.rounding()); }

  static constexpr double kRounds = 150;  // Of weather, at age 1.
  static constexpr int kMostSplits = 3;   // Of a block each way, where a mask closes up the joints.

  const Parameters& parameters;
  uint64_t seed;
  float spacing;
  float voxel;
  float base_depth;
  Plot plot;
  Box box;
};

}  // namespace lithogen::hoodoos
