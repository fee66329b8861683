#pragma once

#include "core/world/address.h"
#include "core/world/workshop.h"

namespace lithogen::world {

// Returns the bytes of one file of a world. They depend only on the world and the address.
absl::StatusOr<std::string> MakeTile(const Workshop& workshop, const Address& address,
                                     const Context& context);

}  // namespace lithogen::world
