#pragma once

#include "core/geometry/dense_grid.h"
#include "core/hoodoos/talus.h"
#include "core/hoodoos/walls.h"

namespace lithogen::hoodoos {

// The eroded land, and what it is made of at each point.
class Badland {
 public:
  static constexpr float kTalusHardness = 0.2F;

  // `body` is the distance within the user's mesh, or empty.
  Badland(const Config& config, Context& context, DenseGrid<float> body = {});

  // The hardness of the rock at `p`, if there is rock.
  float Hardness(Vec3 p) const;
  // Of the bed that passes there, whether it still stands or not.
  float BedHardness(Vec3 p) const;

  // From 0 to 1: how thickly runoff has coated the face at `p` with mud.
  float Mud(Vec3 p) const;

  const DenseGrid<float> body;
  const Stratigraphy strata;
  Terrain terrain;
  std::vector<Hoodoo> hoodoos;
  Talus talus;
  std::vector<Walls> walls;  // Of each hoodoo.

 private:
  uint32_t BlockAt(Vec3 p) const {
    return labels_.At(Floor((p - labels_.origin) / labels_.spacing));
  }

  const bool has_own_beds_;     // Whether each block has.
  DenseGrid<uint32_t> labels_;  // The block over each node of the plan.
};

}  // namespace lithogen::hoodoos
