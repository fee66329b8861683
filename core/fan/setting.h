#pragma once

#include "core/base/random.h"
#include "core/geometry/heightfield.h"
#include "core/scene/inputs.h"
#include "lithogen/v1/fan.pb.h"

namespace lithogen::fan {

using Parameters = v1::FanParameters;

inline constexpr float kUsualRain = 0.1F;  // In metres a step. The laws' constants are for this.
// In millimetres: a load whose mean size falls through these turns from gravel into sand.
inline constexpr float kGravelSize = 30, kSandSize = 18;

// The parameters, and what every stage derives from them. Lengths are in metres.
struct Setting {
  // Each use of chance has its own stream, so changing one stage leaves the others as they are.
  enum Use { kRange, kPatches, kFloods, kColors, kWashes, kMud };

  Setting(const Parameters& parameters, const Inputs& inputs, uint64_t seed);

  Random Stream(Use use) const { return Random(seed).Fork(use); }
  // The time that the steps add up to. A real range is carved already, and gets less.
  float Duration() const { return parameters.age() * (terrain != nullptr ? 0.007 : 1); }
  // 1 for grains, given as a share of the fresh size, that move as gravel; 0 for those that move as
  // sand.
  float Gravel(float grain) const {
    return Saturate((grain * fresh_size - kSandSize) * (1 / (kGravelSize - kSandSize)));
  }
  // As rise over run.
  float LeastSlope() const { return std::tan(parameters.least_slope() * kPi / 180); }
  // The share of its energy that a flood keeps over `way` metres.
  float KeptEnergy(float way) const;
  // The nodes of a lattice with `samples` along its longer side, as x and z.
  Int3 Nodes(int samples) const;
  // Such a lattice, all zero.
  Heightfield Lattice(int samples) const;

  const Parameters& parameters;
  const v1::TerrainInput* terrain;  // Null if the range is generated.
  uint64_t seed;
  double width, depth;
  int resolution;
  float lowest = 0, relief;
  float fresh_size;   // Of grains, in millimetres.
  float least_cover;  // Sediment this thick hides what lies under it.
  Mask rainfall, hardness;
};

}  // namespace lithogen::fan
