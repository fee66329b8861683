#pragma once

#include "core/world/address.h"
#include "core/world/workshop.h"

namespace lithogen::world {

// The bytes of one file of a world. They depend on the world and the address alone.
absl::StatusOr<std::string> MakeTile(const Workshop& workshop, const Address& address,
                                     const Context& context);

}  // namespace lithogen::world
