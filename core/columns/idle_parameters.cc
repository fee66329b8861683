#include "core/columns/idle_parameters.h"
#include "core/columns/config.h"

namespace lithogen::columns {

std::vector<IdleParameters> FindIdleParameters(const v1::ColumnsParameters& p,
                                               const Inputs& inputs) {
  std::vector<IdleParameters> idle;
  if (inputs.surface)
    idle.push_back(
        {{"width", "height", "depth", "landform", "relief"}, "your mesh is the landform"});
  if (p.carve()) {
    idle.push_back(
        {{"landform", "heat_cells", "heat_steps", "diffusivity", "slow_cooling_temperature"},
         "carved columns are upright, and end at your terrain"});
  }
  const auto is_warm = [](const v1::ThermalRegion& region) {
    return region.kind() == v1::ThermalRegion::KIND_SLOW_COOLING;
  };
  if (std::ranges::none_of(p.regions(), is_warm))
    idle.push_back({{"slow_cooling_temperature"}, "no region is of kind slow_cooling"});
  if (std::ranges::none_of(p.regions(), Config::IsFloodable)) {
    idle.push_back({{"quenching"},
                    "no cooling plane lies over the lava without a column_scale or a waviness"});
  }
  if (p.weathering() == 0) {
    idle.push_back({{"weathering_azimuth", "weathering_bias", "undercutting", "holding_limit"},
                    "weathering is 0"});
  }
  return idle;
}

}  // namespace lithogen::columns
