#pragma once

#include "core/world/address.h"
#include "core/world/workshop.h"

namespace lithogen::world {

// One file of the 3D Tiles tileset. The ground is a quadtree whose files chain. The rock is added
// to it: by district, by parcel, and within a parcel by runs of its triangles.
std::string MakeTileset(const Workshop& workshop, const Address& file, const Context& context);

}  // namespace lithogen::world
