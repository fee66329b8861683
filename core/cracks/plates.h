#pragma once

#include "core/cracks/crust.h"
#include "core/scene/scene.h"

namespace lithogen::cracks {

// The crust as a solid: its plates, on their bed or without it.
SparseField PlateField(const Pattern& pattern, const Crust& crust, bool with_bed, Context& context);

// The coloured surface of such a field, with sharp edges, and with cracks that are as narrow as
// they should be.
Mesh PlateSurface(const Pattern& pattern, const Crust& crust, const SparseField& field,
                  Context& context);

}  // namespace lithogen::cracks
