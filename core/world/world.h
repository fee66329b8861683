#pragma once

#include "core/world/earth.h"
#include "core/world/parcels.h"

namespace lithogen::world {

// Rises whenever the same request gives another world, or the same world other tiles.
inline constexpr uint32_t kModelVersion = 3;

// All that tiles are made from.
struct World {
  // From the bytes of world.binpb.
  static absl::StatusOr<std::shared_ptr<const World>> Parse(const std::string& bytes);

  World(Land land, const v1::WorldData& data);

  // The voxel of a parcel's nearest tiles.
  float FineVoxel(const Parcel& parcel) const;
  size_t Bytes() const;

  uint64_t seed;
  Parameters parameters;
  Ground ground;
  std::vector<Parcel> parcels;
  std::optional<Anchor> anchor;
  float
      side;  // Of the square that the ground's tiles divide: a power of two, so that all are exact.
};

}  // namespace lithogen::world
