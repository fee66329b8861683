#include "core/speleothems/idle_parameters.h"

namespace lithogen::speleothems {

std::vector<IdleParameters> FindIdleParameters(const v1::SpeleothemsParameters& p,
                                               const Inputs& inputs) {
  std::vector<IdleParameters> idle;
  using Parameters = v1::SpeleothemsParameters;
  const bool hangs = p.subject() == Parameters::SUBJECT_STALACTITE,
             stands = p.subject() == Parameters::SUBJECT_STALAGMITE,
             is_pillar = p.subject() == Parameters::SUBJECT_PILLAR;
  if (!hangs && !stands && !is_pillar) {
    idle.push_back({{"length", "radius", "straw_length", "drip_interval", "heads", "splash_cup",
                     "side_growths", "gasket_levels", "sides", "rings", "count"},
                    "it is for one formation, and a cave's follow from its drips"});
    if (inputs.surface)
      idle.push_back({{"width", "height", "depth", "fallen_blocks", "dissolution", "bedding"},
                      "your mesh is the cave"});
    if (!inputs.surface) idle.push_back({{"surface_side"}, "there is no surface"});
    return idle;
  }
  idle.push_back({{"width", "height", "depth", "age", "fracture_spacing", "drip_density",
                   "least_growth", "pillars", "draperies", "flowstones", "rimstones",
                   "fallen_blocks", "dissolution", "bedding", "cutaway", "surface_side"},
                  "it is for a cave"});
  if (!is_pillar) idle.push_back({{"gasket_levels"}, "it is for a pillar"});
  if (!hangs) idle.push_back({{"straw_length"}, "it is for a stalactite"});
  if (!stands) idle.push_back({{"drip_interval", "heads", "splash_cup"}, "it is for a stalagmite"});
  if (hangs)
    idle.push_back({{"roughness", "knobs", "knob_size"}, "a stalactite has no knobs or crust"});
  if (stands) {
    idle.push_back({{"radius"}, "a stalagmite's follows from drip_interval"});
    idle.push_back({{"straw_width", "profile_exponent"}, "it is for a stalactite"});
  }
  if (is_pillar) idle.push_back({{"side_growths"}, "a pillar has none"});
  return idle;
}

}  // namespace lithogen::speleothems
