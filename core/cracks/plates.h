#pragma once

#include "core/cracks/pattern.h"
#include "core/scene/scene.h"

namespace lithogen::cracks {

// Mud on a square as a solid: plates, which lift at their edges, on a bed or without one.
SparseField PlateField(const Pattern& pattern, bool with_bed, Context& context);

// The coloured surface of such a field.
Mesh PlateSurface(const Pattern& pattern, const SparseField& field, Context& context);

// The height of a box that holds the plates and their bed.
float PlateBoxHeight(const Parameters& parameters);

}  // namespace lithogen::cracks
