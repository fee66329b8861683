#pragma once

#include "core/speleothems/cavity.h"
#include "core/speleothems/shapes.h"

namespace lithogen::speleothems {

// A chamber or a passage in bedded limestone, with fallen blocks and rimstone on its floor.
// It opens to the west, behind the eye.
Host DissolveCave(const Parameters& parameters, const Random& random, Context& context);

}  // namespace lithogen::speleothems
