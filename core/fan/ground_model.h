#pragma once

#include "core/fan/model.h"
#include "core/fan/simulation.h"
#include "core/landscape/ground_model.h"
#include "core/sample/rock_model.h"

namespace lithogen::fan {

// The simulated terrain, with range behind range around it.
std::shared_ptr<const GroundModel> MakeGroundModel(std::shared_ptr<const FanModel> model,
                                                   std::shared_ptr<const SimulationResult> result,
                                                   const Config& config);

}  // namespace lithogen::fan
