#pragma once

#include "core/geometry/ray_caster.h"

namespace lithogen {

// Moves the vertices of `light` so that its faces lie, on average, on `full`. A simplified mesh
// cuts every corner, and maps that are baked onto it would slide by as much as it does.
void Hug(const Mesh& full, const RayCaster& caster, Mesh& light, const Context& context);

}  // namespace lithogen
