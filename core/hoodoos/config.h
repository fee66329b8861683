#pragma once

#include "core/base/random.h"
#include "core/scene/scene_frame.h"
#include "lithogen/v1/hoodoos.pb.h"

namespace lithogen::hoodoos {

using Parameters = v1::HoodoosParameters;

// The parameters, and what every stage derives from them. Lengths are in metres. The simulation's
// grids follow the joint spacing, so the voxel size does not change the landform.
struct Config {
  // Each stage has its own random stream, so changing one stage leaves the others as they are.
  enum RandomStream {
    kTerrain,
    kRain,
    kJoints,
    kBeds,
    kBlocks,
    kGullies,
    kFaces,
    kColors,
    kValleys,
    kBoulders,
    kLandscape,
    kWalls,
    kMinorJoints,
    kSoil
  };

  Config(const Parameters& parameters, uint64_t seed, const Inputs& inputs = {})
      : parameters(parameters),
        seed(seed),
        spacing(parameters.joint_spacing()),
        base_depth(parameters.base_depth()),
        frame(inputs, SizeOf(parameters),
              parameters.carve() ? std::optional(base_depth) : std::nullopt),
        box(frame.box()) {}

  static Vec3 SizeOf(const Parameters& p) {
    return Box::Standing(p.width(), p.height(), p.depth()).Size();
  }

  Random Stream(RandomStream use) const { return Random(seed).Fork(use); }

  // The time so far. Free hoodoos stand at about 0.6.
  float Time() const { return kTimeAtFullAge * parameters.age(); }
  // The pace of frost, acid and wind. It is 1 at the thesis's `erosion_rate`.
  float WeatheringRate() const { return parameters.erosion_rate() / kThesisRate; }
  // Rain lowers a block's top in proportion to this length. A user's mesh may be far taller than
  // wide, and a world's rock is as thick as its place allows.
  float RainReach(float block_height) const {
    constexpr float kMostOnMesh = 2;       // In joint spacings.
    constexpr float kShareInWorld = 0.7F;  // Of the block's height.
    if (frame.window() != nullptr) return kShareInWorld * block_height;
    return frame.inputs().surface ? std::min(base_depth, kMostOnMesh * spacing) : base_depth;
  }
  // Between the levels at which a block's outline is followed.
  float LevelStep() const { return std::min(spacing / 18, base_depth / 48); }
  // Between the nodes of the terrain and the talus.
  float PlanStep() const {
    if (frame.window() != nullptr) return spacing / (IsDistant() ? 4.0F : 9.0F);
    return frame.carves() ? spacing / 15
                          : std::min(spacing / 15, std::max(box.Size().x, box.Size().z) / 160);
  }
  bool IsDistant() const { return frame.window() != nullptr && frame.window()->is_distant; }
  // A carved site is simulated as far beyond its box as blocks shelter and bury each other.
  static float CarvingMargin(const Parameters& p, float shelter_reach) {
    return shelter_reach * static_cast<float>(p.joint_spacing()) +
           2 * p.talus() * static_cast<float>(p.base_depth());
  }
  Box SimulatedBox() const {
    return frame.carves()
               ? box.Grown(CarvingMargin(parameters,
                                         frame.window() != nullptr ? kWindowReach : kSiteReach))
                     .Snapped(3 * PlanStep())
               : box;
  }
  // The radius of a block's corners.
  float CornerRadius() const {
    constexpr double kMinRadius = 0.02, kRadiusRange = 0.4;  // In joint spacings.
    return spacing * (kMinRadius + kRadiusRange * parameters.rounding());
  }

  static constexpr double kTimeAtFullAge = 1.5, kThesisRate = 0.01;
  // In joint spacings: how far blocks shelter each other. A world has many windows, and takes less.
  static constexpr float kSiteReach = 5, kWindowReach = 3;
  static constexpr int kMaxSplits = 3;  // Of a block each way, where a mask closes up the joints.

  const Parameters& parameters;
  uint64_t seed;
  float spacing;
  float base_depth;
  SceneFrame frame;
  Box box;
};

}  // namespace lithogen::hoodoos
