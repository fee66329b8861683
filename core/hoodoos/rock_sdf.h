#pragma once

#include "core/geometry/rock_noise_table.h"
#include "core/geometry/sparse_sdf.h"
#include "core/hoodoos/badland.h"

namespace lithogen::hoodoos {

// The blocks, the boulders and the ground as one solid, with flutes on the faces.
// A boulder's label is one more than its index, and that of all else is 0.
void FillRockSdf(const Badland& land, const Config& config, const RockNoiseTable& knobs,
                 SparseSdf& field, Context& context);

// Some of the blocks, by their indices, with no ground.
void FillBlocksSdf(const Badland& land, const Config& config, const RockNoiseTable& knobs,
                   std::span<const uint32_t> blocks, SparseSdf& field, Context& context);

// The bumps on the faces.
RockNoiseTable MakeKnobs(const Config& config, const Context& context);

}  // namespace lithogen::hoodoos
