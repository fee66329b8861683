#pragma once

#include <optional>

#include "core/base/random.h"
#include "core/speleothems/formation.h"
#include "lithogen/v1/speleothems.pb.h"

namespace lithogen::speleothems {

using Parameters = v1::SpeleothemsParameters;

// The radius at which a stalagmite spreads the water as fast as it drips.
float StalagmiteRadius(float drip_interval);

Formation Stalactite(const FormationSpec& build, const Parameters& parameters, Random random);
Formation Stalagmite(const FormationSpec& build, const Parameters& parameters, Random random);
// A bell of flowstone that stands on its rim.
Formation Canopy(const FormationSpec& build, Random random);

// The same formation with vertices about `step` apart, or nothing if its own are no coarser.
std::optional<Formation> Refined(const Formation& formation, float step,
                                 const Parameters& parameters);

}  // namespace lithogen::speleothems
