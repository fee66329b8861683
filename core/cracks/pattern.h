#pragma once

#include "core/cracks/deposit.h"
#include "core/cracks/growth.h"
#include "core/material/mud.h"

namespace lithogen::cracks {

Mud MudOf(const Parameters& parameters, uint64_t seed);

// The finished cracks, as a field that can be sampled at any point of their substrate.
class Pattern {
 public:
  // A plate of mud has this many laminae, each of which breaks off in different places.
  static constexpr int kLaminae = 3;
  // The greatest lift of a corner, relative to that of a straight edge.
  static constexpr float kMaxLift = 2.2F;
  static constexpr float kLumps = 0.005F;    // The amplitude of the mud's unevenness, in cells.
  static constexpr float kLumpWidth = 0.3F;  // The wavelength of that unevenness, in cells.
  // A crack with a lower `age` still holds its two sides together.
  static constexpr float kFreeAge = 0.25F;

  struct CrackSample {
    // The distance in metres from the nearest crack's edge. It is negative in the crack.
    float edge = 0;
    float width = 0;  // The local width of that crack.
    float age = 0;    // That width, relative to the width of the oldest cracks.
    // The distance in metres from the edge of the nearest crack that runs in another direction.
    float corner = 0;
    float lift = 0;    // The height to which mud has curled up, in metres.
    Vec3 offset = {};  // The vector to the centre line of the nearest crack.
    // The plate is known only for mud, which curls, and for shards that an impact loosens.
    uint32_t plate = Network::kNone;
  };

  Pattern(std::shared_ptr<const Network> grown, const Parameters& parameters, uint64_t seed,
          const Context& context);

  // Samples the pattern. In computing `edge`, each crack counts as at least `min_width` wide.
  CrackSample At(const SubstratePoint& point, float min_width = 0) const;
  // Returns where a point of a square moves if the cracks that `At` has widened to `min_width` are
  // narrowed back to their true width.
  Vec3 NarrowCracks(Vec3 p, float min_width) const;
  // Returns how far an impact has detached a shard from its body, from 0 to 1. A shard detaches
  // from its edges inward.
  float Detachment(const CrackSample& sample) const;
  // Returns how far a lamina has broken back from the edge of the crack, in metres. Lamina 0 is the
  // top one.
  float Spall(Vec3 p, const CrackSample& sample, int lamina) const;

  // Returns fractal noise (fBm) with features `width` cells wide. It wraps with the substrate.
  float Fbm(Vec3 p, float width) const;
  // Returns piecewise linear noise with facets `width` cells wide, within [-1, 1] along each axis.
  // It wraps with the substrate. Each `key` under 16 gives independent noise.
  Vec3 FacetNoise(Vec3 p, float width, uint32_t key) const;
  // Returns the shading inputs for the top of the mud at `p`, which is `edge` metres from a crack.
  Mud::ShadingPoint MudAt(Vec3 p, float edge) const {
    constexpr float kMottleWidth = 0.09F;  // In cells.
    return {Fbm(p, 3), Fbm(p, kMottleWidth), edge / cell, 2 * (deposit.Thickness(p) - 1)};
  }

  const Parameters parameters;
  const Network& network;
  const uint64_t seed;
  const float cell;
  const float widest;  // The nominal width of the oldest cracks.
  const Deposit deposit;
  const Mud mud;

 private:
  // A real crack zigzags between grains and clods, more finely than its tip stepped. Domain warping
  // imitates that: each point samples the pattern at this offset.
  Vec3 DomainWarp(Vec3 p) const;
  float WidthAt(const Network::Contact& contact) const {
    return Lerp(openings_[2 * size_t{contact.segment}], openings_[2 * size_t{contact.segment} + 1],
                contact.fraction);
  }
  uint32_t FindPlate(std::span<const Network::Contact> near) const;
  void ComputeCurl(std::span<const Network::Contact> near, float thickness,
                   CrackSample& sample) const;

  std::shared_ptr<const Network> grown_;
  float warp_strength_ = 0;
  // These are indexed by half-edge.
  std::vector<float> openings_;
  std::vector<uint32_t> plates_;
};

}  // namespace lithogen::cracks
