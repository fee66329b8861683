#pragma once

#include "core/material/asset.h"
#include "core/world/address.h"
#include "core/world/workshop.h"

// From afar, a viewer sees thousands of parcels, and growing them all would take minutes. Parcels
// of one kind share their seed, and so their joints and beds. So one is grown, and stands in for
// each of the others, bent to the ground there.
namespace lithogen::world {

// Of a group of this parcel's kind, in metres. At level -1, that of showing nothing.
float StandInError(const Parcel& parcel, int level);

// In the world's frame, with vertex colours.
Asset MakeStandIns(const Workshop& workshop, const Address& group, const Context& context);

}  // namespace lithogen::world
