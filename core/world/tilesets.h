#pragma once

#include "core/world/address.h"

namespace lithogen::world {

// Returns tileset.json, or an external tileset that lists the tiles under one tile.
std::string MakeTileset(const World& world, const Address& file);

}  // namespace lithogen::world
