#pragma once

#include "core/cracks/deposit.h"
#include "core/cracks/growth.h"
#include "core/material/mud.h"

namespace lithogen::cracks {

Mud MudOf(const Parameters& parameters, uint64_t seed);

// The finished cracks, as a look at each point of their substrate.
class Pattern {
 public:
  // A plate of mud is this many laminae, each of which breaks off in its own place.
  static constexpr int kLaminae = 3;
  static constexpr float kMostLift = 2.2F;  // Of a corner, over that of a straight edge.
  static constexpr float kLumps = 0.005F;   // In cells: how uneven the mud lay.
  static constexpr float kFreeAge = 0.25F;  // A narrower crack holds its two sides together.

  struct Look {
    float edge = 0;    // Metres from the nearest crack's edge; negative in the crack.
    float width = 0;   // Of that crack there.
    float age = 0;     // The same, over that of the oldest cracks.
    float corner = 0;  // Metres from the edge of the nearest crack that runs another way.
    float lift = 0;    // How far mud has curled up, in metres.
    Vec3 way = {};     // To the middle of the nearest crack.
    uint32_t plate = Network::kNone;  // Known only where it can curl, or be jolted loose.
  };

  Pattern(std::shared_ptr<const Network> grown, const Parameters& parameters, uint64_t seed,
          const Context& context);

  // For `edge`, no crack is taken to be narrower than `least_width`.
  Look At(const Spot& spot, float least_width = 0) const;
  // Where a point of a square goes, if the cracks that `At` has widened to `least_width` close
  // again.
  Vec3 Pinched(Vec3 p, float least_width) const;
  // From 0 to 1: how far a blow has parted a shard from its body, which it does from the edges.
  float Loose(const Look& look) const;
  // How far a lamina has broken back from the edge of the crack, in metres. The top one is 0.
  float Spall(Vec3 p, const Look& look, int lamina) const;

  // 1/f noise with features `width` cells wide. It wraps with the substrate.
  float Grain(Vec3 p, float width) const;
  // Noise of flat facets `width` cells wide, within [-1, 1] along each axis. It wraps too. Each
  // `key` under 16 gives another.
  Vec3 Facets(Vec3 p, float width, uint32_t key) const;
  // The face of the mud at `p`, `edge` metres from a crack.
  Mud::Site MudAt(Vec3 p, float edge) const {
    return {Grain(p, 3), Grain(p, 0.09F), edge / cell, 2 * (deposit.Thickness(p) - 1)};
  }

  const Parameters parameters;
  const Network& network;
  const uint64_t seed;
  const float cell;
  const float widest;  // The usual width of the oldest cracks.
  const Deposit deposit;
  const Mud mud;

 private:
  // A crack picks its way between grains and clods, more finely than its tip stepped. So each point
  // takes the look of one this far away.
  Vec3 Jag(Vec3 p) const;
  float WidthAt(const Network::Contact& contact) const {
    return Lerp(openings_[2 * size_t{contact.segment}], openings_[2 * size_t{contact.segment} + 1],
                contact.share);
  }
  uint32_t PlateAmong(std::span<const Network::Contact> near) const;
  void Curl(std::span<const Network::Contact> near, float thickness, Look& look) const;

  std::shared_ptr<const Network> grown_;
  float jag_ = 0;
  // By half-edge.
  std::vector<float> openings_;
  std::vector<uint32_t> plates_;
};

}  // namespace lithogen::cracks
