#pragma once

#include "core/fan/terrain_state.h"

namespace lithogen::fan {

// The forms of a fan that are too small for the simulation's grid. Each point is evaluated by
// itself, from the simulated slope, age, grain size and relief:
//
//   - The banks of the simulated channels become terraces, with scarps between them.
//   - Braided threads run downhill and split around bars. They are the zero crossings of stretched
//     noise, at four scales. The fine ones fade from old surfaces.
//   - Where the load is coarse, debris flows have left levees beside the threads.
class Channels {
 public:
  struct Sample {
    float offset = 0;  // Of the height, in metres.
    // These are from 0 to 1.
    float thread = 0;  // It is 1 on the bed of a channel.
    float levee = 0;
  };

  // `land` and its `heights` must outlive it.
  Channels(const TerrainState& land, const Heightfield& heights, const Config& config);

  // It leaves out what is under about twice `spacing`.
  Sample At(Vec3 p, float spacing) const;
  // Noise within about [-1, 1], in streaks `width` metres wide that run downhill.
  float Streaks(Vec3 p, float width) const { return Course(p, TurnAt(p), width, ~seed_); }

 private:
  // The direction of the slope, as a fractional index into `headings_`.
  float TurnAt(Vec3 p) const;
  float TerraceOffset(Vec3 p, float spacing) const;
  // Noise whose features are `width` metres wide, and longer along `turn`.
  float Course(Vec3 p, float turn, float width, uint32_t seed) const;

  const TerrainState& land_;
  const Heightfield& heights_;
  Heightfield smooth_;  // The heights without the simulated channels.
  const float min_cover_, fresh_grain_size_;
  const uint32_t seed_;
  std::array<Vec3, 16> headings_;
};

}  // namespace lithogen::fan
