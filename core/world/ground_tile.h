#pragma once

#include "core/material/asset.h"
#include "core/world/address.h"
#include "core/world/workshop.h"

namespace lithogen::world {

// Returns a tile's geometric error in metres: how far its surface may be from the true one, or the
// width of eight of its texels.
float GroundError(const World& world, const Address& tile);
// Returns a box that bounds the tile and all its descendants.
Box GroundBounds(const World& world, const Address& tile, const Box& parent);

// Returns a tile whose positions are relative to `origin`, which this function sets. A skirt hangs
// from its edges, to hide the gaps between levels of detail.
Asset MakeGroundTile(const Workshop& workshop, const Address& tile, Origin& origin,
                     const Context& context);

}  // namespace lithogen::world
