#include "core/cracks/idle_parameters.h"

namespace lithogen::cracks {

std::vector<IdleParameters> FindIdleParameters(const v1::CracksParameters& p,
                                               const Inputs& inputs) {
  std::vector<IdleParameters> idle;
  using Parameters = v1::CracksParameters;
  const bool is_rock = p.material() == Parameters::MATERIAL_ROCK;
  const bool is_flat = !inputs.surface && p.shape() == Parameters::SHAPE_SQUARE;
  if (inputs.surface) idle.push_back({{"shape", "size"}, "your mesh is the shape"});
  if (p.cells() > 0) idle.push_back({{"levels"}, "cells sets it; use cells=0"});
  if (is_rock) {
    idle.push_back({{"repulsive_force", "forbidden_zones", "curvature_force", "unevenness",
                     "wetting_cycles", "resolution"},
                    "it is for cracks in a layer, and rock breaks right through"});
  } else {
    idle.push_back({{"jointing"}, "it is for rock"});
  }
  if (is_flat) idle.push_back({{"curvature_force"}, "a square is flat"});
  if (p.material() != Parameters::MATERIAL_MUD)
    idle.push_back({{"thickness", "curl", "crumbling"}, "it is for mud"});
  if (p.material() != Parameters::MATERIAL_MARBLE)
    idle.push_back({{"percolation"}, "it is for marble"});
  if (p.impact_rays() == 0) idle.push_back({{"impact_point"}, "impact_rays is 0"});
  if (p.stress() == 0) idle.push_back({{"stress_direction"}, "stress is 0"});
  return idle;
}

}  // namespace lithogen::cracks
