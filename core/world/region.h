#pragma once

#include "core/world/world.h"

namespace lithogen::world {

// The part of a world that its meshes, its volume and its picture show, and how finely.
struct RegionPlan {
  // `extent` is the world's width and depth, as x and z.
  RegionPlan(const Parameters& parameters, Vec3 extent);

  Box plan;
  float voxel;    // In metres.
  Meshed meshed;  // The rock that such voxels resolve. Caves go with the columns.
};

// Gives a scene the model, the landscape and the view of the region in `parameters`.
void AddRegion(const std::shared_ptr<const World>& world, const Parameters& parameters,
               Scene& scene, const Context& context);

}  // namespace lithogen::world
