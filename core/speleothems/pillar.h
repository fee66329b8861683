#pragma once

#include "core/speleothems/shapes.h"

namespace lithogen::speleothems {

// The vertices of a Sierpinski gasket within the unit circle, as x and z. y is how far a formation
// there reaches, up to 1: each midpoint reaches further than the ends of its edge.
std::vector<Vec3> Gasket(int levels, Random random);

// Stalagmites on the vertices of a gasket, and stalactites that mirror them, around a pair that has
// fused. `whole` gives the foot, the height and the radius; vertices are about `step` apart.
// With a `growth` under 1, they are that much shorter and may not meet.
std::vector<Formation> Pillar(const FormationSpec& whole, int levels, float growth, float step,
                              const Parameters& parameters, Random random);

}  // namespace lithogen::speleothems
