#pragma once

#include "core/scene/phenomenon.h"
#include "lithogen/v1/world.pb.h"

namespace lithogen::world {

using Parameters = v1::WorldParameters;

// Each use of chance has its own stream.
enum Use : uint64_t { kShore, kValleys, kProvinces, kDetail, kPlacing, kRock, kMaterials };

// What lies at a node. Stored worlds hold these numbers.
enum Unit : uint8_t { kRange, kFan, kPlaya, kCrackedMud, kBedded, kLimestone, kLava, kTurf, kSea };

// The simulated ground. All its fields share one lattice, which is centred on the origin.
struct Land {
  Heightfield heights;  // Under any lava.
  Heightfield lava;     // How far within the lava each node lies.
  std::vector<Vec3> colors;
  std::vector<uint8_t> coats;  // Of `GroundSurface`.
  std::vector<uint8_t> units;
  std::vector<Vec3> apexes = {};  // Of the fans, the largest first. They are not stored.
  std::optional<Place> place = {};

  size_t NodeAt(Vec3 p) const {
    const Int3 node = heights.Node(p + Splat(heights.spacing / 2));
    return static_cast<size_t>(node.z) * heights.columns + node.x;
  }
};

// The materials of all ground: those of a fan's land, and then scree and turf.
struct GroundSurface {
  explicit GroundSurface(uint64_t seed);

  Surface surface;
  uint8_t scree, turf;  // Coats.
};

// The ground of a landscape, with no lava yet.
absl::StatusOr<Land> ShapeLand(const Parameters& parameters, const Inputs& inputs, uint64_t seed,
                               const Context& context);

void Store(const Land& land, v1::WorldData& data);
absl::StatusOr<Land> Load(const v1::WorldData& data);

}  // namespace lithogen::world
