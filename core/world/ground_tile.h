#pragma once

#include "core/material/model.h"
#include "core/world/address.h"
#include "core/world/workshop.h"

namespace lithogen::world {

// How far a tile's surface may be from the true one, in metres, or eight of its texels.
float GroundError(const World& world, const Address& tile);
// It holds the tile, and all those under it.
Box GroundBounds(const World& world, const Address& tile, const Box& parent);

// Its positions are measured from `origin`, which it sets. A skirt hangs from its edges.
Model MakeGroundTile(const Workshop& workshop, const Address& tile, Origin& origin,
                     const Context& context);

}  // namespace lithogen::world
