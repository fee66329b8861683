#include "core/hoodoos/idle_parameters.h"

namespace lithogen::hoodoos {

std::vector<IdleParameters> FindIdleParameters(const v1::HoodoosParameters& p,
                                               const Inputs& inputs) {
  std::vector<IdleParameters> idle;
  using Parameters = v1::HoodoosParameters;
  if (inputs.surface) {
    idle.push_back({{"width", "height", "depth", "landform", "roughness", "overburden"},
                    "your mesh is the landform"});
  }
  if (p.carve())
    idle.push_back({{"landform", "roughness", "overburden"}, "your terrain is the landform"});
  if (p.layout() == Parameters::LAYOUT_GRID)
    idle.push_back({{"joint_variation"}, "a grid has even joints"});
  if (p.bedding() == Parameters::BEDDING_PER_BLOCK)
    idle.push_back({{"caprock"}, "a block's own beds have no dolomite"});
  if (p.dip() == 0) idle.push_back({{"dip_azimuth"}, "dip is 0"});
  if (p.wind() == 0) idle.push_back({{"wind_azimuth"}, "wind is 0"});
  if (!p.collapse()) idle.push_back({{"neck_strength", "overhang_limit"}, "collapse is off"});
  return idle;
}

}  // namespace lithogen::hoodoos
