#pragma once

#include "core/scene/phenomenon.h"

namespace lithogen::world {

// Runs one of a phenomenon's presets, with the JSON `changes` to its parameters.
absl::StatusOr<Scene> Grow(const Phenomenon& phenomenon, const std::string& preset,
                           const std::string& changes, const Inputs& inputs, uint64_t seed,
                           const Context& context);

// A field as an upload would give it.
std::shared_ptr<const v1::TerrainInput> AsInput(const Heightfield& field);

}  // namespace lithogen::world
