#pragma once

#include "core/material/material_set.h"

namespace lithogen {

// Dried mud. Colours are linear RGB.
class Mud {
 public:
  struct Params {
    Vec3 dry, damp;
    float stickiness;  // From 0 for silt to 1 for clay.
    uint32_t seed;
  };
  struct ShadingPoint {
    float patch;      // From -1 to 1, over a few plates.
    float mottle;     // The same within a plate.
    float edge;       // The way to the nearest crack, in plates.
    float hollow;     // From -1 on a bank to 1 where the water stood longest.
    float depth = 0;  // Under the face, in the plate's thicknesses.
    float exposure = 1;
  };
  // The material bindings of its surface.
  enum Kind : uint32_t { kPlate, kBed };

  explicit Mud(const Params& params) : params_(params) {}

  MaterialSet MakeMaterials() const;
  // What lies on the face of a plate.
  Material Face() const;
  Vec3 Color(const ShadingPoint& point) const;

 private:
  Params params_;
};

}  // namespace lithogen
