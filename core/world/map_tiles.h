#pragma once

#include "core/world/address.h"
#include "core/world/models.h"

namespace lithogen::world {

// Whether a map tile lies within the bounds that the world's TileJSON gives. The world must have an
// anchor.
bool IsOnMap(const World& world, const Address& tile);

// Returns a TileJSON file, or a Web Mercator tile of Terrarium heights or of colours.
std::string MakeMapFile(const Models& models, const Address& file, const Context& context);

}  // namespace lithogen::world
