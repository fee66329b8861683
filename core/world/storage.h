#pragma once

#include "core/world/land.h"

namespace lithogen::world {

// Writes the land into the message of world.binpb.
void Store(const Land& land, v1::WorldData& data);

// Reads it back, from a world of any `model_version` up to the present one.
absl::StatusOr<Land> Load(const v1::WorldData& data);

}  // namespace lithogen::world
