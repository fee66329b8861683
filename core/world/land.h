#pragma once

#include "core/scene/phenomenon.h"
#include "lithogen/v1/world.pb.h"

namespace lithogen::world {

using Parameters = v1::WorldParameters;

// Each use of random numbers has its own stream.
enum RandomStream : uint64_t {
  kShore,
  kValleys,
  kProvinces,
  kDetail,
  kPlacing,
  kRock,
  kMaterials,
  kFaults,
  kFlows
};

// The geological unit at a node. Stored worlds hold these numbers, so they must not change.
enum Unit : uint8_t { kRange, kFan, kPlaya, kCrackedMud, kBedded, kLimestone, kLava, kTurf, kSea };

// The simulated ground. All its fields share one grid, which is centred on the origin.
struct Land {
  Heightfield heights;  // The heights under any lava.
  Heightfield lava;     // The signed distance to the edge of the lava, positive inside.
  Heightfield rims;     // From 0 to 1: how deeply the bedded unit is dissected into hoodoos.
  std::vector<Vec3> colors;
  std::vector<uint8_t> bindings;  // Indices into the material bindings of `GroundSurface`.
  std::vector<uint8_t> units;
  std::vector<v1::WorldData::Cave> caves;
  // Whether hoodoos stand on top of the heights, and are not carved out of them.
  bool has_raised_hoodoos = false;
  // The apexes of the fans, the largest fan first. They are not stored.
  std::vector<Vec3> apexes = {};
  std::optional<Place> place = {};

  Vec3 PositionOf(size_t node) const {
    return heights.Position(static_cast<int>(node % heights.columns),
                            static_cast<int>(node / heights.columns));
  }
  Box Plan() const { return {PositionOf(0), PositionOf(heights.values.size() - 1)}; }
  size_t NodeAt(Vec3 p) const {
    const Int3 node = heights.Node(p + Splat(heights.spacing / 2));
    return static_cast<size_t>(node.z) * heights.columns + node.x;
  }
};

// The materials of all ground: those of the fan phenomenon, followed by scree and turf.
// Stored worlds hold the indices of these bindings, so they must not change.
struct GroundSurface {
  explicit GroundSurface(uint64_t seed);

  MaterialSet surface;
  uint8_t scree, turf;  // Indices into `surface.bindings`.
};

// Generates the ground of a landscape, without its lava.
absl::StatusOr<Land> ShapeLand(const Parameters& parameters, const Inputs& inputs, uint64_t seed,
                               const Context& context);

}  // namespace lithogen::world
