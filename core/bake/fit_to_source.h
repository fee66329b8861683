#pragma once

#include "core/geometry/ray_caster.h"

namespace lithogen {

// Moves the vertices of the low-poly `low_poly` so that its faces lie on `source`, by least
// squares. Edge collapse shrinks convex shapes, and maps baked onto the result would slide by as
// much.
void FitToSource(const Mesh& source, const RayCaster& caster, Mesh& low_poly,
                 const Context& context);

}  // namespace lithogen
