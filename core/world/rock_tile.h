#pragma once

#include "core/material/asset.h"
#include "core/world/address.h"
#include "core/world/workshop.h"

namespace lithogen::world {

// How far a parcel's one coarse tile may be from its true surface, in metres.
float CoarseError(const Parcel& parcel);
// The same for a finer tile with this area of surface, or eight of its texels.
float RockError(const Parcel& parcel, double area);

// A run of the parcel's triangles, lightened and baked. Its edges keep every vertex, so it meets
// the parcel's other fine tiles at any level. Its positions are measured from the parcel's middle.
Asset MakeRockTile(const Workshop& workshop, const Address& tile, const Context& context);

}  // namespace lithogen::world
