#pragma once

#include "core/base/random.h"
#include "core/geometry/heightfield.h"
#include "core/scene/inputs.h"
#include "lithogen/v1/fan.pb.h"

namespace lithogen::fan {

using Parameters = v1::FanParameters;

// In metres a step. The constants of the erosion laws are calibrated for this rainfall.
inline constexpr float kDefaultRain = 0.1F;
// A load changes from gravel to sand as its mean grain size falls between these two, in
// millimetres.
inline constexpr float kGravelSize = 30, kSandSize = 18;

// The time for which a user's terrain is eroded, relative to a generated range of the same `age`.
inline constexpr double kUserTerrainTimeScale = 0.007;

// The parameters, and what every stage derives from them. Lengths are in metres.
struct Config {
  // Each stage has its own random stream, so changing one stage leaves the others as they are.
  enum RandomStream {
    kRange,
    kPatches,
    kFloods,
    kColors,
    kLateFloods,
    kMud,
    kLandscape,
    kChannels
  };

  Config(const Parameters& parameters, const Inputs& inputs, uint64_t seed);

  Random Stream(RandomStream use) const { return Random(seed).Fork(use); }
  // Returns the total time of the steps. A user's terrain is already eroded, so it gets less.
  float Duration() const {
    return parameters.age() * (terrain != nullptr ? kUserTerrainTimeScale : 1);
  }
  // Returns 1 for grains that move as gravel, and 0 for those that move as sand. `grain` is a
  // fraction of the fresh grain size.
  float GravelFraction(float grain) const {
    return Saturate((grain * fresh_grain_size - kSandSize) * (1 / (kGravelSize - kSandSize)));
  }
  // Returns the least slope on which gravel moves, as rise over run.
  float LeastSlope() const { return std::tan(parameters.least_slope() * kPi / 180); }
  // Returns the fraction of its kinetic energy that a flood keeps over `distance` metres.
  float EnergyRetained(float distance) const;
  // Returns the mean thickness of the beds that band the range.
  float BedThickness() const {
    constexpr float kBedsInRelief = 34;
    return relief / kBedsInRelief;
  }
  // Returns the node counts, as x and z, of a grid with `samples` along its longer side.
  Int3 GridSize(int samples) const;
  // Returns a grid of that size, filled with zeros.
  Heightfield MakeGrid(int samples) const;

  const Parameters& parameters;
  const v1::TerrainInput* terrain;  // Null if the range is generated.
  uint64_t seed;
  double width, depth;
  int resolution;
  float lowest = 0, relief;
  float fresh_grain_size;  // The size of newly eroded grains, in millimetres.
  float min_cover;         // Sediment this thick hides what lies under it.
  Mask rainfall, hardness, vegetation;
};

}  // namespace lithogen::fan
