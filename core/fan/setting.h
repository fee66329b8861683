#pragma once

#include "core/base/random.h"
#include "core/geometry/heightfield.h"
#include "core/scene/inputs.h"
#include "lithogen/v1/fan.pb.h"

namespace lithogen::fan {

using Parameters = v1::FanParameters;

// The parameters, and what every stage derives from them. Lengths are in metres.
struct Setting {
  // Each use of chance has its own stream, so changing one stage leaves the others as they are.
  enum Use { kRange, kPatches, kFloods, kColors, kBends };

  Setting(const Parameters& parameters, const Inputs& inputs, uint64_t seed);

  Random Stream(Use use) const { return Random(seed).Fork(use); }
  // The time that the steps add up to. A real range is carved already, and gets less.
  float Duration() const { return parameters.age() * (terrain != nullptr ? 0.08 : 1); }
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
  Mask rainfall, hardness;
};

}  // namespace lithogen::fan
