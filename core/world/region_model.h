#pragma once

#include "core/world/models.h"

namespace lithogen::world {

// The ground of a box of a world and all its rock, as one solid. `cover` is that ground's, and gets
// the materials of the rock too. Rock that is not `meshed` is only an outline in the ground.
std::shared_ptr<const RockModel> MakeRegionModel(const Models& models, const Box& box,
                                                 Meshed meshed, float voxel,
                                                 const std::shared_ptr<GroundCover>& cover,
                                                 const Context& context);

}  // namespace lithogen::world
