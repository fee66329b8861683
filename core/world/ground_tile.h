#pragma once

#include "core/material/asset.h"
#include "core/world/address.h"
#include "core/world/models.h"

namespace lithogen::world {

// How far a skirt hangs from the edges of a ground tile, to hide the gaps between levels of detail.
float SkirtDepth(float side);

// Returns a tile whose positions are relative to `origin`, which this function sets.
Asset MakeGroundTile(const Models& models, const Address& tile, Origin& origin,
                     const Context& context);

}  // namespace lithogen::world
