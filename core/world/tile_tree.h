#pragma once

#include "core/world/address.h"

namespace lithogen::world {

// A node of a world's 3D Tiles tree, in which children replace their parent. All of this follows
// from the ground, so no model is grown for it.
struct TileNode {
  Address address;
  Box box;  // In the world's frame. It holds the tile and all that lies under it.
};

// Returns a tile's geometric error in metres: the width of eight of its texels, or 0 for a leaf.
float GeometricError(const World& world, const Address& tile);

// Returns the node of any tile but one of scatter. Its box is empty if no rock can be there.
TileNode NodeOf(const World& world, const Address& tile);

// Under a ground tile lie its quarters, and the trees of the rock that they no longer hold.
std::vector<TileNode> ChildrenOf(const World& world, const TileNode& parent);

}  // namespace lithogen::world
