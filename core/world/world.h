#pragma once

#include "core/landscape/landscape.h"
#include "core/world/caves.h"
#include "core/world/earth.h"
#include "core/world/ground_cover.h"

namespace lithogen::world {

// Increment this whenever the same request gives a different world, or the same world gives
// different tiles.
inline constexpr uint32_t kModelVersion = 5;

// All the data from which tiles are made. Thread-safe.
struct World {
  // Parses the bytes of world.binpb.
  static absl::StatusOr<std::shared_ptr<const World>> Parse(const std::string& bytes);

  World(Land land, const v1::WorldData& data);
  World(const World&) = delete;

  // The cover of the ground that leaves out this rock.
  const GroundCover& CoverOf(Meshed meshed) const { return *covers_[IndexOf(meshed)]; }
  const Landscape& LandscapeOf(Meshed meshed) const { return *landscapes_[IndexOf(meshed)]; }
  size_t Bytes() const;

  uint64_t seed;
  Parameters parameters;
  Ground ground;
  std::vector<Cave> caves;
  std::optional<Anchor> anchor;
  // The side of the square that the ground's tiles divide. It is a power of two, so that all tile
  // coordinates are exact.
  float side;

 private:
  // Columns are meshed only where hoodoos are.
  static size_t IndexOf(Meshed meshed) { return meshed.columns ? 2 : meshed.hoodoos ? 1 : 0; }

  std::array<std::shared_ptr<const GroundCover>, 3> covers_;
  std::array<std::unique_ptr<const Landscape>, 3> landscapes_;
};

}  // namespace lithogen::world
