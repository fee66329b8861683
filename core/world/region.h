#pragma once

#include "core/world/world.h"

namespace lithogen::world {

// Adds to a scene the meshes, the volume and the view of the world's region, with all its rock. If
// the parameters name no region, it adds those of the whole ground.
void PopulateScene(const std::shared_ptr<const World>& world, Scene& scene, const Context& context);

// The number of cells along the side of a region.
inline constexpr int kRegionCells = 400;

}  // namespace lithogen::world
