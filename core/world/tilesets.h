#pragma once

#include "core/world/address.h"
#include "core/world/workshop.h"

namespace lithogen::world {

// Returns one file of the 3D Tiles tileset. The ground is a quadtree, split over files that link to
// each other as external tilesets. The rock refines it additively: by district, by parcel, and
// within a parcel by ranges of its triangles.
std::string MakeTileset(const Workshop& workshop, const Address& file, const Context& context);

}  // namespace lithogen::world
