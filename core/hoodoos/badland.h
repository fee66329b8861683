#pragma once

#include "core/geometry/dense_grid.h"
#include "core/hoodoos/talus.h"

namespace lithogen::hoodoos {

// The eroded land, and what it is made of at each point.
class Badland {
 public:
  static constexpr float kTalusHardness = 0.2F;

  // `body` is the distance within the user's mesh, or empty.
  Badland(const Setting& setting, Context& context, DenseGrid<float> body = {});

  // The hardness of the rock at `p`, if there is rock.
  float Hardness(Vec3 p) const;
  // Of the bed that passes there, whether it still stands or not.
  float BedHardness(Vec3 p) const;
  // `colored` is like `strata`, in any colours.
  Vec3 BedColor(const Strata& colored, Vec3 p) const;

  const DenseGrid<float> body;
  const Strata strata;
  const Terrain terrain;
  const std::vector<Hoodoo> hoodoos;
  const Talus talus;

 private:
  // The block over each node of the plan. It is empty if the beds run through the scene.
  DenseGrid<uint32_t> owners_;
};

}  // namespace lithogen::hoodoos
