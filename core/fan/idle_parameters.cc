#include "core/fan/idle_parameters.h"

namespace lithogen::fan {

std::vector<IdleParameters> FindIdleParameters(const v1::FanParameters& p, const Inputs& inputs) {
  std::vector<IdleParameters> idle;
  if (inputs.terrain) {
    idle.push_back({{"canyons", "plain_slope", "belt_hardness"},
                    "your terrain takes the place of the range and the plain"});
  }
  if (!p.groundwater()) idle.push_back({{"recession"}, "groundwater is off"});
  return idle;
}

}  // namespace lithogen::fan
