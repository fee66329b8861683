#pragma once

#include "core/landscape/scatter.h"
#include "core/world/address.h"

namespace lithogen::world {

// Whether a ground tile of this side has a tile of scatter under it. Those hold what is near.
bool HasScatterTile(float side);
// How far the stones and plants in and under a ground tile reach from their feet, in metres.
Vec3 ScatterReach(float side);
// The size in metres under which a ground tile's plants are only a colour in its texture.
float SmallestPlant(float side);

// The instances in a tile of scatter, or the distant ones in a ground tile.
Scatter ListTileInstances(const World& world, const Address& tile, const Context& context);

}  // namespace lithogen::world
