#pragma once

#include "core/fan/fault.h"

namespace lithogen::fan {

// What the ground is made of at one point.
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
  // How all layers differ at one place.
  struct Site {
    float east;   // From 0 in the west to 1 in the east.
    float patch;  // Multiplies hardness, and divides infiltration.
    float belt;   // Multiplies the hardness of rock.
  };

  Geology(const Setting& setting, const Context& context);

  const std::vector<Layer>& layers() const { return layers_; }
  const Layer& alluvium() const { return alluvium_; }

  Site SiteAt(Vec3 p) const;
  // The rock `depth` metres under the first terrain.
  Stratum Rock(const Site& site, float depth) const;
  Stratum Alluvium(const Site& site) const;
  // How far under `depth` lies the first layer on which water from above would pond.
  float ToTightLayer(const Site& site, float depth, float infiltration_above) const;

 private:
  static Layer Read(const v1::GroundLayer& layer);

  std::vector<Layer> layers_;
  Layer alluvium_;
  float border_;  // Half the width over which west turns into east.
  Heightfield patches_;
  Mask hardness_;
  // A generated range has a belt of resistant rock along its front.
  Fault fault_;
  float belt_hardness_ = 1;
};

}  // namespace lithogen::fan
