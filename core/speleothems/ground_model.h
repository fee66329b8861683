#pragma once

#include "core/landscape/ground_model.h"
#include "core/speleothems/cave_model.h"

namespace lithogen::speleothems {

// For each storey, the height of its floor where that is bare of calcite, and else far under the
// cave.
std::vector<Heightfield> FindBareFloors(const SparseSdf& field, const Context& context);

// The floors, with the chips that have fallen from the roof. `model` is that of the cave.
std::shared_ptr<const GroundModel> MakeGroundModel(std::shared_ptr<const Cave> cave,
                                                   std::shared_ptr<const RockModel> model,
                                                   Vec3 rock_color, uint32_t seed);

}  // namespace lithogen::speleothems
