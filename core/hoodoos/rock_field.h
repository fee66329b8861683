#pragma once

#include "core/geometry/sparse_field.h"
#include "core/hoodoos/badland.h"

namespace lithogen::hoodoos {

// The blocks, the boulders and the ground as one solid, with flutes on the faces.
// A boulder's owner is one more than its index, and that of all else is 0.
SparseField BuildRockField(const Badland& land, const Setting& setting, Context& context);

}  // namespace lithogen::hoodoos
