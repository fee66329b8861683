#pragma once

#include "core/cracks/growth.h"
#include "core/material/mud.h"

namespace lithogen::cracks {

// The finished cracks, as a look at each point of their substrate.
class Pattern {
 public:
  struct Look {
    float edge = 0;    // Metres from the nearest crack's edge; negative in the crack.
    float age = 0;     // Of that crack: 1 for the oldest, and less for the younger.
    float height = 0;  // Of the face, in metres; 0 where it is whole and flat.
    Vec3 way = {};     // To the middle of that crack.
  };

  Pattern(Network grown, const Parameters& parameters, uint64_t seed);

  // No crack is taken to be narrower than `least_width`.
  Look At(const Spot& spot, float least_width = 0) const;
  // 1/f noise with features `width` cells wide. It wraps with the substrate.
  float Grain(Vec3 p, float width) const;
  // Calls `add(point, weight)` for the points whose mix stands for `p`, so that anything smooth
  // wraps with the substrate: toward the east and the south, it fades into what lies beyond the
  // opposite edge.
  template <typename Add>
  void Unwrap(Vec3 p, const Add& add) const {
    const float period = network.substrate.period();
    if (period == 0) return add(p, 1.0F);
    const float east = SmoothStep(0.3F * period, 0.5F * period, p.x),
                south = SmoothStep(0.3F * period, 0.5F * period, p.z);
    for (int i = 0; i < 4; ++i) {
      const float weight = (i % 2 == 0 ? 1 - east : east) * (i / 2 == 0 ? 1 - south : south);
      if (weight > 0) add(p - ToVec3({i % 2, 0, i / 2}) * period, weight);
    }
  }
  // The face of the mud at `p`, `edge` metres from a crack.
  Mud::Site MudAt(Vec3 p, float edge) const { return {Grain(p, 3), Grain(p, 0.09F), edge / cell}; }

  const Parameters parameters;
  const Network network;
  const uint64_t seed;
  const float cell;
  const Mud mud;
  std::vector<float> widths;  // By level.

 private:
  std::vector<bool> is_tip_;
};

}  // namespace lithogen::cracks
