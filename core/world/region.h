#pragma once

#include "core/world/world.h"

namespace lithogen::world {

// Gives a scene the meshes, the volume and the view of the world's region, with all its rock; or,
// if it names none, of its whole ground.
void Stage(const std::shared_ptr<const World>& world, Scene& scene, const Context& context);

// The cells along the side of a region.
inline constexpr int kRegionCells = 400;

}  // namespace lithogen::world
