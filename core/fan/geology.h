#pragma once

#include "core/fan/fault.h"

namespace lithogen::fan {

// The properties of the ground at one point.
struct Stratum {
  float hardness = 1, instability = 0, porosity = 0.2F, infiltration = 0;
  Vec3 color;  // Linear RGB.
};

// The layers, and how they vary over the map.
class Geology {
 public:
  struct Layer {
    Stratum west;
    float bottom = 0, east_infiltration = 1, east_hardness = 1;
  };
  // The lateral variation at one horizontal position, which applies to all layers.
  struct LateralVariation {
    float east;   // From 0 in the west to 1 in the east.
    float patch;  // This noise multiplies hardness, and divides infiltration.
    float belt;   // This multiplies the hardness of rock, but not of alluvium.
  };

  Geology(const Config& config, const Context& context);

  const std::vector<Layer>& layers() const { return layers_; }
  const Layer& alluvium() const { return alluvium_; }

  LateralVariation VariationAt(Vec3 p) const;
  // Returns the rock `depth` metres under the initial terrain.
  Stratum Rock(const LateralVariation& variation, float depth) const;
  Stratum Alluvium(const LateralVariation& variation) const;
  // Returns the distance from `depth` down to the first aquitard: a layer on which water from above
  // would pond.
  float DistanceToAquitard(const LateralVariation& variation, float depth,
                           float infiltration_above) const;

 private:
  static Layer Read(const v1::GroundLayer& layer);

  std::vector<Layer> layers_;
  Layer alluvium_;
  float transition_half_width_;  // Half the width of the transition from west to east.
  Heightfield patches_;
  Mask hardness_;
  // A generated range has a belt of resistant rock along its front.
  Fault fault_;
  float belt_hardness_ = 1;
};

}  // namespace lithogen::fan
