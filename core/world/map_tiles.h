#pragma once

#include "core/world/address.h"
#include "core/world/workshop.h"

namespace lithogen::world {

// Returns a TileJSON file with a relative URL, or a Web Mercator tile of Terrarium-encoded heights
// or of colours. Tiles show only the ground. Beyond the world they are grey, and level with its
// lowest point or its sea.
std::string MakeMapFile(const Workshop& workshop, const Address& file, const Context& context);

}  // namespace lithogen::world
