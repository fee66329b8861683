#pragma once

#include "core/landscape/ground_model.h"
#include "core/material/limestone.h"
#include "core/sample/rock_model.h"
#include "core/world/caves.h"

namespace lithogen::world {

// The crag of limestone that a cave opens in, and the hill behind it. Its level beds break along
// two sets of joints. Points are in the cave's own frame. Thread-safe.
class Crag {
 public:
  // It adds its materials to `surface`. The cover must outlive it.
  Crag(const Cave& cave, const Ground& ground, const GroundModel& cover, MaterialSet& surface,
       const Context& context);
  Crag(const Crag&) = delete;

  float OverGround(Vec3 p) const { return p.y - slope_.Sample(p); }
  // To first order, and negative within the rock. The hill lies just under the world's ground.
  float Distance(Vec3 p) const;
  MaterialBlend Shade(const SurfacePoint& point) const;

 private:
  struct Block {
    Vec3 middle;
    float retreat;   // How far its face stands back, in metres.
    float to_joint;  // Or to a parting between beds.
  };

  Block BlockAt(Vec3 p) const;

  const Cave cave_;
  const Stratigraphy& strata_;
  const uint32_t seed_;
  const Vec3 soil_;
  Heightfield slope_;
  const Limestone limestone_;
};

}  // namespace lithogen::world
