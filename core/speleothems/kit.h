#pragma once

#include "core/scene/scene.h"
#include "core/speleothems/cave_model.h"

namespace lithogen::speleothems {

// The larger of a cave's stalagmites, draperies and stalactites. `model` is that cave's.
Kit MakeCaveKit(const std::shared_ptr<const Cave>& cave,
                const std::shared_ptr<const RockModel>& model, const Parameters& parameters,
                const Calcite& calcite, int count);

}  // namespace lithogen::speleothems
