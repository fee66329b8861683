#pragma once

#include "core/world/address.h"
#include "core/world/workshop.h"

namespace lithogen::world {

// A TileJSON, with a relative address; or a Web Mercator tile of Terrarium heights or of colours.
// They hold the ground alone. Beyond the world, the heights of its edge go on, in grey.
std::string MakeMapFile(const Workshop& workshop, const Address& file, const Context& context);

}  // namespace lithogen::world
