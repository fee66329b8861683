#pragma once

#include "core/world/address.h"
#include "core/world/models.h"

namespace lithogen::world {

// Returns the bytes of one file of a world. They depend only on the world and the address.
absl::StatusOr<std::string> MakeTile(const Models& models, const Address& address,
                                     const Context& context);

// An upper bound on the bytes of memory that this takes, with the models that it may grow.
double TileMemory(const World& world, const Address& address);

// The next two take only World::side, so that a front end need not hold the world.

// Files of a lower rank should be made first: tilesets, and then the coarser tiles.
int TileRank(float world_side, const Address& address);

// Tiles with the same key need the same model. It is empty for those that need none.
std::string ModelKey(float world_side, const Address& address);

}  // namespace lithogen::world
