#pragma once

#include "core/world/earth.h"
#include "core/world/parcels.h"

namespace lithogen::world {

// Increment this whenever the same request gives a different world, or the same world gives
// different tiles.
inline constexpr uint32_t kModelVersion = 4;

// All the data from which tiles are made.
struct World {
  // Parses the bytes of world.binpb.
  static absl::StatusOr<std::shared_ptr<const World>> Parse(const std::string& bytes);

  World(Land land, const v1::WorldData& data);

  // Returns the voxel size of a parcel's finest tiles.
  float FineVoxel(const Parcel& parcel) const;
  size_t Bytes() const;

  uint64_t seed;
  Parameters parameters;
  Ground ground;
  std::vector<Parcel> parcels;
  std::optional<Anchor> anchor;
  // The side of the square that the ground's tiles divide. It is a power of two, so that all tile
  // coordinates are exact.
  float side;
};

}  // namespace lithogen::world
